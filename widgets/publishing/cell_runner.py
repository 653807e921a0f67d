"""Running a chapter's cells and catching what they show."""

import ast
import io
from contextlib import redirect_stdout
from typing import Any

from IPython.core.displaypub import DisplayPublisher
from IPython.display import display

from ..store import begin_cell

PRINTED = "application/vnd.covertkit.printed+text"

Bundle = dict[str, Any]  # One output, by MIME type.


class _Catcher(DisplayPublisher):
    """Collects what a cell displays and prints, in order."""

    def __init__(self) -> None:
        super().__init__()
        self.bundles: list[Bundle] = []
        self.printed = io.StringIO()

    def take_printed(self) -> None:
        if text := self.printed.getvalue():
            self.bundles.append({PRINTED: text})
            self.printed.seek(0)
            self.printed.truncate()

    def publish(self, data: Bundle, *_: Any, **__: Any) -> None:
        self.take_printed()
        self.bundles.append(data)


def run_cell(shell: Any, name: str, source: str) -> list[Bundle]:
    """Run a cell in an IPython shell, and return its outputs. Unlike the shell itself, raise its errors."""

    def raise_instead(*_: Any, **__: Any) -> None:
        raise  # The shell calls this while it handles an error in displaying something.

    begin_cell(name)
    module = ast.parse(shell.transform_cell(source))
    shows_value = module.body and isinstance(module.body[-1], ast.Expr) and not source.rstrip().endswith(";")
    last: Any = module.body.pop() if shows_value else None
    catcher, usual = _Catcher(), (shell.display_pub, shell.showtraceback)
    shell.display_pub, shell.showtraceback = catcher, raise_instead
    try:
        with redirect_stdout(catcher.printed):
            exec(compile(module, name, "exec"), shell.user_ns)
            if last and (value := eval(compile(ast.Expression(last.value), name, "eval"), shell.user_ns)) is not None:
                display(value)
    finally:
        shell.display_pub, shell.showtraceback = usual
    catcher.take_printed()
    return catcher.bundles
