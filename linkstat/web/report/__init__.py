"""The offline page."""

from linkstat.web.report.page import page_of, report

__all__ = ["page_of", "report"]
