"""`report.html`: a run as one page that opens offline, made from its store alone."""

from simulator.report.page import report_html

__all__ = ["report_html"]
