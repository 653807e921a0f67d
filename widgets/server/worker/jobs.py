"""The two jobs: to record a chapter for every reader, and to be one reader's kernel."""

import importlib
import json
import os
import pkgutil
import sys
import tempfile
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import comm
import ipywidgets as widgets
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from ... import chapters, markup, store
from ...environment import ERROR_FILE, JOB_FILE, MODE_VARIABLE, OUTPUTS_FILE
from ...explorer import Explorer, View
from ...explorer.controls import slider
from ...explorer.live import LivePanel
from ...explorer.plot import Plot, xy
from ...explorer.showing import WIDGET_VIEW
from ...publishing.cell_runner import run_cell
from .outputs import recorded_outputs

_RECORDING_NICENESS = 6  # Readers come before the chapters that are being prepared.
_KERNEL_MODULES = ("ipykernel.kernelapp", "ipykernel.debugger", "IPython.extensions.storemagic", "scipy.optimize")


def warm_up(thoroughly: bool) -> None:
    """Import what any chapter needs. A parent whose children will share its memory also builds one explorer."""
    sys.modules["debugpy"] = None  # type: ignore[assignment]  # No page has a debugger, and it is slow to load.
    modules = [module.name for module in pkgutil.iter_modules(chapters.__path__, f"{chapters.__name__}.")]
    for name in (*_KERNEL_MODULES, *modules, "covertkit_widgets.studio"):
        importlib.import_module(name)
    if thoroughly:  # Bokeh and ipywidgets work much out on first use.
        plot = Plot("", "", "")
        plot.line("line", "", "black")
        kernel_comms, comm.create_comm = comm.create_comm, comm.DummyComm
        explorer = Explorer([plot], lambda x: View({"line": xy([0, 1], x)}), "", [slider("x", "", [0, 1], 0)])
        LivePanel(explorer)
        widgets.Widget.close_all()
        comm.create_comm = kernel_comms


def _settings() -> Config:
    return Config(HistoryManager={"enabled": False}, IPKernelApp={"log_level": "CRITICAL"})


def _record(cells: dict[str, str], folder: Path) -> None:
    os.environ["BOKEH_SIMPLE_IDS"] = "no"  # A recorded figure shares its page with those of the reader's kernel.
    comm.create_comm = comm.DummyComm  # There is no page to talk to.
    shell = InteractiveShell.instance(config=_settings())
    shell.display_formatter.active_types = shell.display_formatter.format_types
    try:
        outputs = {name: recorded_outputs(name, run_cell(shell, name, source)) for name, source in cells.items()}
    except Exception as error:
        traceback.print_exc()
        (folder / ERROR_FILE).write_text(f"{type(error).__name__}: {error}", encoding="utf-8")
    else:
        (folder / OUTPUTS_FILE).write_text(json.dumps(outputs), encoding="utf-8")


def _fill_slots(shell: InteractiveShell, cells: dict[str, str], slots: list[str]) -> None:
    """Run the cells, and put each widget that they show in a box with the id that the page is waiting for."""
    shown, from_json = [], widgets.widget_serialization["from_json"]
    try:
        for name, source in cells.items():
            views = [bundle[WIDGET_VIEW] for bundle in run_cell(shell, name, source) if WIDGET_VIEW in bundle]
            shown += [from_json(f"IPY_MODEL_{view['model_id']}", None) for view in views]
    except Exception as error:
        traceback.print_exc(file=sys.__stderr__)
        excuse = markup.message(f"Unexpected {type(error).__name__}: {error}. This explorer could not start.")
        shown += [widgets.HTML(excuse) for _ in slots]
    for slot, widget in zip(slots, shown, strict=False):
        widgets.VBox([widget], model_id=slot)


@contextmanager
def _widgets_unannounced(kernel: Any) -> Iterator[None]:
    """Keep new widgets from announcing themselves to the page, which will ask for them all at once.

    A page that joined midway would hear of a box and not of its contents, and would never recover.
    """
    from ipykernel.comm.comm import BaseComm

    BaseComm.kernel = kernel  # A comm otherwise learns this as it announces itself, and is mute without it.
    publish = BaseComm.publish_msg
    BaseComm.publish_msg = lambda *_, **__: None  # type: ignore[method-assign]
    try:
        yield
    finally:
        BaseComm.publish_msg = publish  # type: ignore[method-assign]


def _be_a_kernel(job: dict[str, Any], parent: int) -> None:
    """Build the explorers before answering anyone, so that the page gets them all in its first message."""
    from ipykernel.kernelapp import IPKernelApp

    os.environ["QUERY_STRING"] = job["query"]
    kernel = IPKernelApp.instance(config=_settings(), parent_handle=parent)
    kernel.initialize(["-f", job["connection_file"]])
    widgets.register_comm_target()  # Importing ipywidgets does this only where there is a kernel already.
    with _widgets_unannounced(kernel.kernel):
        _fill_slots(kernel.shell, job["cells"], job["slots"])
    kernel.start()


def run_job(folder: str, parent: int) -> None:
    """Run the job in `folder`, where its temporary files also go. A kernel ends if the process `parent` does."""
    job = json.loads(Path(folder, JOB_FILE).read_bytes())
    os.chdir(folder)
    tempfile.tempdir = folder
    os.environ[MODE_VARIABLE] = job["mode"]
    store.folders[:] = job["store"]
    if job["mode"] == "record":
        if hasattr(os, "nice"):
            os.nice(_RECORDING_NICENESS)
        _record(job["cells"], Path(folder))
    else:
        _be_a_kernel(job, parent)
