"""covertkit as it was released, beside the present one, so that the two can be compared in one run."""

import io
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

RELEASES = {"0.1.0": "300dbd0", "0.2.0": "cc22a9f"}
_PACKAGES = {"covertkit": "covertkit", "widgets": "covertkit_widgets", "book": "covertkit_book", "docs": "docs"}


@contextmanager
def released_packages(commit: str) -> Iterator[Path]:
    """Unpack a release's packages, docs and README from git into a temporary folder that can go on PYTHONPATH."""
    archive = subprocess.run(
        ["git", "archive", commit, "README.md", *_PACKAGES], cwd=Path(__file__).parents[2], capture_output=True
    )
    if archive.returncode:
        sys.exit(f"This needs a git clone that holds commit {commit}: {archive.stderr.decode().strip()}")
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        for member in files:
            if member.isfile() and (source := files.extractfile(member)):
                package, _, inside = member.name.partition("/")
                path = Path(folder, _PACKAGES.get(package, package), inside)
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(source.read())
        yield Path(folder)
