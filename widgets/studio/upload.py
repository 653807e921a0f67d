"""An upload button that refuses a file too large for the connection to the kernel."""

from collections.abc import Callable
from typing import Any

import ipywidgets as widgets
from IPython.display import HTML

from covertkit import limits

# The server drops an oversized message without a word, so the browser has to refuse first. ipywidgets has no size
# option and keeps its file input out of the page, but it passes whatever its FileReader throws to the `error` trait.
GUARD = HTML(f"""<script>(() => {{
  const read = FileReader.prototype.readAsArrayBuffer
  FileReader.prototype.readAsArrayBuffer = function (file) {{
    if (file instanceof File && file.size > {limits.UPLOAD_BYTES})
      throw `${{file.name}}: is over the studio's {limits.UPLOAD_BYTES >> 20} MiB. Use the command line.`
    read.call(this, file)
  }}
}})()</script>""")


def upload_button(load: Callable[[str, bytes], None], refuse: Callable[[str], None]) -> Any:
    """Return a button that calls `load` with a file's name and contents, or `refuse` with a reason.

    The page must also display `GUARD`.
    """
    button = widgets.FileUpload(description="Upload a file", icon="", tooltip="A scenario, a channel or a saved result")

    def receive(change: Any) -> None:
        if not change.new:
            return
        if change.name == "error":
            refuse(change.new)
        else:
            load(change.new[0]["name"], bytes(change.new[0]["content"]))
        button.value, button.error = (), ""  # So that the same file can be sent again.

    button.observe(receive, ["value", "error"])
    return button
