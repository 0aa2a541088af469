"""The report of an experiment: one page, and tables and figures for a paper."""
