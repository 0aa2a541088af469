"""The report of an experiment: one page, and tables and figures for a paper."""

from swarmshop.experiments.report.page import build

__all__ = ["build"]
