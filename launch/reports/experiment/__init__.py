"""The report of an experiment: one page, and tables and figures for a paper."""

from swarmshop.reports.experiment.report import build

__all__ = ["build"]
