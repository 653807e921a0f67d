"""The `covertkit` command."""

import io
import os
import sys
import warnings
from collections.abc import Sequence
from contextlib import redirect_stdout, suppress
from typing import Any

from .. import _startup
from ..errors import InputError, SolverError
from .parser import build_parser
from .typing_mistakes import refuse_leftovers, refuse_slips


class _OutputError(Exception):
    """Standard output takes no more. This is no `OSError`, so that nothing on the way blames a file for it."""


class _Output:
    """Standard output, with its failures told apart from those of any other file."""

    def __init__(self, stream: Any) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def _attempt(self, method: str, *arguments: str) -> Any:
        try:
            return getattr(self._stream, method)(*arguments) if self._stream else None
        except OSError as error:
            raise _OutputError from error

    def write(self, text: str) -> Any:
        return self._attempt("write", text)

    def flush(self) -> None:
        self._attempt("flush")


def _say(line: str) -> None:
    with suppress(OSError):
        print(" ".join(line.splitlines()), file=sys.stderr)


def _run(arguments: Sequence[str]) -> int:
    with redirect_stdout(_Output(sys.stdout)), warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: _say(f"covertkit: warning: {message}")
        try:
            refuse_slips(arguments)
            options, leftovers = build_parser().parse_known_args(arguments)
            refuse_leftovers(arguments, leftovers)
            return options.run(options)
        finally:
            sys.stdout.flush()


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. The status is 0 for success, 1 for a failed audit, check or solver, and 2 for bad input."""
    try:
        _startup.imports_are_done()
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors="backslashreplace")
        return _run(sys.argv[1:] if arguments is None else arguments)
    except (InputError, SolverError) as error:
        _say(f"covertkit: error: {error}")
        return 2 if isinstance(error, InputError) else 1
    except MemoryError:
        _say("covertkit: error: out of memory. Use fewer draws at once, or smaller arrays.")
    except KeyboardInterrupt:
        _say(_startup.INTERRUPTED)
        return _startup.INTERRUPTED_STATUS
    except _OutputError as error:
        if not isinstance(cause := error.__cause__, BrokenPipeError):  # Else a reader such as `head` has seen enough.
            _say(f"covertkit: error: cannot write to standard output: {getattr(cause, 'strerror', cause)}.")
        with suppress(OSError, ValueError):  # Python would try the same write again as it exits.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 1
