"""Two long jobs that begin with the first test and run beside the others: the book's build, and the quiet reader."""

import os
import signal
import subprocess
import sys
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

ROOT = Path(__file__).parents[2]
BOOK = ROOT / "_build" / "html"
_BUILT = BOOK / "searchindex.js"


@contextmanager
def _job(command, **variables):
    """Start a command. Yield a function that waits for it, and returns its exit code and output."""
    with tempfile.TemporaryDirectory() as folder, Path(folder, "log").open("w") as log:
        options = {"cwd": ROOT, "env": os.environ | variables, "stdout": log, "stderr": log, "start_new_session": True}
        with subprocess.Popen(command, stdin=subprocess.DEVNULL, **options) as process:
            yield lambda: (process.wait(1200), Path(log.name).read_text())
            if process.poll() is None:
                with suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGINT)


def quiet_reader():
    return _job([sys.executable, "tests/support/quiet_reading.py"])


def _book_is_current():
    sources = [path for folder in ("book", "covertkit", "widgets") for path in (ROOT / folder).rglob("*")]
    changed = max(path.stat().st_mtime for path in sources if path.suffix in (".md", ".py", ".css", ".js"))
    return _BUILT.exists() and _BUILT.stat().st_mtime >= changed


@contextmanager
def book_build():
    """Build the book if any source is newer. Yield a function that waits for it, and fails if the build did."""
    if _book_is_current():
        yield lambda: None
        return
    with _job(["make", "book"]) as finish:

        def require_success():
            code, output = finish()
            if code:
                _BUILT.unlink(missing_ok=True)  # A build with warnings still writes its pages.
            assert code == 0, output

        yield require_success
