"""The tests' own build of the web book: coarse but for one chapter, and made again when anything in it changes."""

import os
import subprocess
import sys
from pathlib import Path

from covertkit_widgets.environment import fingerprint

ROOT = Path(__file__).parents[2]
IN_FULL = "05-lemma-1"
_SOURCES = ("book", "covertkit", "widgets", "_config.yml", "_toc.yml", "tests/support/book_building.py")
_VARIABLES = {
    "COVERTKIT_DENSITY": "coarse",
    "COVERTKIT_IN_FULL": IN_FULL,
    "GITHUB_REPOSITORY": "OWNER/NAME",
    "GITHUB_SHA": "COMMIT",
}


def build(source, output, **variables):
    """Run what `make book` runs, and return the finished process."""
    command = [Path(sys.executable).with_name("jupyter-book"), "build", source, "--path-output", output]
    command += ["--warningiserror", "--nitpick", "--keep-going"]
    options = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    return subprocess.run(command, env=os.environ | variables, timeout=1200, **options)


def sources_fingerprint(root):
    return fingerprint(root / name for name in _SOURCES)


def built_book(**variables):
    """Return the site's folder. Only a build that succeeds is stamped, since one with warnings writes its pages too."""
    folder, sources = ROOT / "_build" / "tests", sources_fingerprint(ROOT)
    stamp = folder / "built-from"
    if not (stamp.exists() and stamp.read_text() == sources):
        stamp.unlink(missing_ok=True)
        process = build(ROOT, folder, **_VARIABLES, **variables)
        assert process.returncode == 0, process.stdout
        stamp.write_text(sources)
    return folder / "_build" / "html"
