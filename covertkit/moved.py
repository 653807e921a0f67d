"""Import paths that a release named, and where each module lives now. An old path gives the very same module."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "covertkit.files.record": "covertkit.files.results.record",  # Pickled results name it.
    "covertkit.publish": "covertkit.plotting",
    "covertkit.publish.store": "covertkit_widgets.store",
    "covertkit.publish.theme": "covertkit.plotting.theme",
    "covertkit_widgets.controls": "covertkit_widgets.explorer.controls",
    "covertkit_widgets.description": "covertkit_widgets.explorer.description",
    "covertkit_widgets.drawings": "covertkit_widgets.pictures.drawings",
    "covertkit_widgets.frame": "covertkit_widgets.explorer.frame",
    "covertkit_widgets.live": "covertkit_widgets.explorer.live",
    "covertkit_widgets.plot": "covertkit_widgets.explorer.plot",
    "covertkit_widgets.showing": "covertkit_widgets.explorer.showing",
    "covertkit_widgets.static": "covertkit_widgets.explorer.static",
}


class _OldPaths(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])


sys.meta_path.insert(0, _OldPaths())
