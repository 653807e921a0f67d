"""Bokeh figures, and explorers that tie controls to covertkit. The chapters' own are in `chapters`."""

from .notebook import confirm, headline, show_table, start

__all__ = ["confirm", "headline", "show_table", "start"]
