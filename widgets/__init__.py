"""Everything that puts covertkit on a page: explorers, the chapters' figures, the web book and the apps' server."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

import covertkit.moved  # noqa: F401 - It keeps this package's old import paths alive too.

if TYPE_CHECKING:
    from .notebook import confirm, headline, show_table, start

__all__ = ["confirm", "headline", "show_table", "start"]


def __getattr__(name: str) -> Any:
    """Load Bokeh and IPython only for a chapter. The command line and the server need neither."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(".notebook", __name__), name)
