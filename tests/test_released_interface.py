"""What was written against the release keeps working: its public calls, its flags, and the notebooks that it wrote."""

import inspect
import json
import subprocess
import sys

import pytest
from releases import COMMIT, released_packages

from covertkit_widgets.publishing import checks
from covertkit_widgets.publishing.chapters import Chapter, all_chapters


def public_interface():
    """Return the parameters of every public function, class and method, and the flags of every command."""
    import covertkit as ck
    from covertkit.cli.parser import build_parser

    def parameters(item):
        try:
            return [one.name for one in inspect.signature(item).parameters.values() if one.kind != one.KEYWORD_ONLY]
        except (TypeError, ValueError):
            return []

    found = {}
    for module in (ck, ck.model, ck.detection):
        for name in module.__all__:
            item = getattr(module, name)
            found[f"{module.__name__}.{name}"] = parameters(item)
            if inspect.isclass(item):
                members = (key for key in dir(item) if not key.startswith(("_", "model_")))
                found |= {f"{name}.{key}": parameters(getattr(item, key)) for key in members}
    for name, command in build_parser()._subparsers._group_actions[0].choices.items():
        found |= {f"covertkit {name} {flag}": [] for flag in command._option_string_actions}
    return found


@pytest.fixture(scope="module")
def release(root):
    if subprocess.run(["git", "cat-file", "-e", COMMIT], cwd=root, capture_output=True).returncode:
        pytest.skip(f"this copy has no git history with commit {COMMIT}")
    with released_packages() as folder:
        yield folder


def test_public_names_arguments_flags_and_addresses_remain(release):
    program = f"import inspect, json\n{inspect.getsource(public_interface)}\nprint(json.dumps(public_interface()))"
    released = json.loads(subprocess.check_output([sys.executable, "-c", program], cwd=release))
    present = public_interface()
    assert "covertkit serve --host" in released and "covertkit serve --max-readers" not in released
    assert released.keys() - present.keys() == set()
    assert {name: present[name][: len(old)] for name, old in released.items()} == released
    pages = {path.stem for path in (release / "covertkit_book").glob("*.md")}
    assert pages <= {"index", *(chapter.name for chapter in all_chapters())}


@pytest.mark.chapters
def test_the_released_notebooks_still_run_with_their_checks(release):
    paths = sorted((release / "covertkit_book").glob("*.md"))
    chapters = [Chapter(path.stem, path.read_text(encoding="utf-8")) for path in paths]
    chapters = [chapter for chapter in chapters if "{code-cell}" in chapter.source]
    outcomes = list(checks.run_chapters(chapters, {"draws": 10, "simulation_draws": 100_000}, jobs=2))
    assert len(outcomes) == 19 and {one.chapter.name: one.problems for one in outcomes if one.problems} == {}
