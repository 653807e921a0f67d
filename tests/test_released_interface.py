"""What was written against a release keeps working: its calls, its import paths, its flags and its notebooks."""

import json
import os
import subprocess
import sys

import interface
import pytest
import saved_notebooks
from releases import RELEASES, released_packages

import covertkit as ck
from covertkit.moved import MOVED
from covertkit_widgets.publishing.chapters import all_chapters


@pytest.fixture(scope="module", params=RELEASES.values())
def release(root, request):
    if subprocess.run(["git", "cat-file", "-e", request.param], cwd=root, capture_output=True).returncode:
        pytest.skip(f"this copy has no git history with commit {request.param}")
    with released_packages(request.param) as folder:
        yield folder


def test_names_paths_arguments_defaults_and_flags_remain(release):
    released = json.loads(subprocess.check_output([sys.executable, interface.__file__], cwd=release))
    present = interface.describe(released)
    assert {"covertkit serve", "covertkit.solve", "covertkit_widgets.drawings"} <= released.keys()
    assert released.keys() - present.keys() == set()
    assert [f"{name}: {why}" for name in released for why in interface.breaks(released[name], present[name])] == []


def test_chapter_addresses_remain(release):
    pages = {path.stem for path in (release / "covertkit_book").glob("*.md")}
    assert pages and pages <= {"index", *(chapter.name for chapter in all_chapters())}


@pytest.mark.chapters
def test_saved_notebooks_still_run_with_their_checks(release, tmp_path, sharing):
    book = release / "covertkit_book"
    command = [sys.executable, saved_notebooks.__file__, book]
    done = subprocess.run(command, cwd=tmp_path, env=os.environ | sharing, capture_output=True, text=True)
    notebooks = sum("{code-cell}" in path.read_text(encoding="utf-8") for path in book.glob("*.md"))
    passed = [line for line in done.stdout.splitlines() if line.startswith("ok ")]
    assert len(passed) == notebooks >= 19, done.stdout + done.stderr


@pytest.mark.parametrize(
    ("changed", "is_break"),
    [
        (lambda a, b=1, *, c=2: None, False),
        (lambda a=0, b=1, c=2, d=3: None, False),
        (lambda a, b=1: None, True),
        (lambda a, b=1, *, c=3: None, True),
        (lambda a, b=2, *, c=2: None, True),
        (lambda a, *, b=1, c=2: None, True),
        (lambda a, d=0, b=1, *, c=2: None, True),
        (lambda a, b=1, *, c=2, d: None, True),
        (lambda a, /, b=1, *, c=2: None, True),
    ],
)
def test_each_kind_of_break_is_noticed(changed, is_break):
    released = interface._parameters(lambda a, b=1, *, c=2: None)
    assert any(interface.breaks(released, interface._parameters(changed))) == is_break


@pytest.mark.parametrize("old", MOVED)
def test_an_old_path_gives_the_very_same_module(old):
    __import__(old)
    assert sys.modules[old] is sys.modules[MOVED[old]]


def test_the_version_moves_with_each_release(root):
    assert ck.__version__ not in RELEASES
    assert f"\n## {ck.__version__}\n" in (root / "CHANGELOG.md").read_text(encoding="utf-8")
    assert f"\nversion: {ck.__version__}\n" in (root / "CITATION.cff").read_text(encoding="utf-8")
