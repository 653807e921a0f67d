"""The `covertkit` command."""

import io
import os
import sys
import warnings
from collections.abc import Sequence

from ..errors import InputError, SolverError
from .parser import build_parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. The status is 0 for success, 1 for a failed audit, check or solver, and 2 for bad input."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    options = build_parser().parse_args(arguments)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: print(f"covertkit: warning: {message}", file=sys.stderr)
            status = options.run(options)
        sys.stdout.flush()
    except (InputError, SolverError) as error:
        print(f"covertkit: error: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # The reader, such as `head`, has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    return status
