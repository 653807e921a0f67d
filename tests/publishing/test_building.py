"""The web book's build: what it runs again, what it keeps, and what fails it."""

import shutil

import pytest
from book_building import build, sources_fingerprint

from covertkit_widgets.publishing import execution
from covertkit_widgets.publishing.binder import live_twin
from covertkit_widgets.publishing.chapters import find_chapter
from covertkit_widgets.publishing.execution import ChapterError, Run, bring_up_to_date

WRITES_A_PIECE = "import os, pathlib\npathlib.Path(os.environ['COVERTKIT_RESULTS'], '{}.js').write_text('')"


def names_run(*runs):
    return [run.folder.name for run, _ in bring_up_to_date(runs)]


@pytest.mark.parametrize(
    "name",
    [
        "_config.yml",
        "_toc.yml",
        "book/05-lemma-1.md",
        "covertkit/model/new.py",
        "widgets/publishing/templates/layout.html",
        "widgets/publishing/book.css",
    ],
)
def test_any_source_makes_the_book_stale(tmp_path, name):
    (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / name).write_text("before")
    before = sources_fingerprint(tmp_path)
    (tmp_path / name).write_text("before")
    assert sources_fingerprint(tmp_path) == before
    (tmp_path / name).write_text("after")
    assert sources_fingerprint(tmp_path) != before


@pytest.mark.chapters
def test_a_chapter_runs_again_when_its_cells_its_density_or_the_python_change(tmp_path, monkeypatch):
    (code := tmp_path / "code").mkdir()
    monkeypatch.setattr(execution, "CODE_FOLDERS", [code])
    monkeypatch.setattr(execution, "cpu_count", lambda: 1)
    slow = Run(["import time; time.sleep(1)"], "full", tmp_path / "slow")
    quick = Run(["import os; print(os.environ['COVERTKIT_DENSITY'])"], "full", tmp_path / "quick")
    assert names_run(slow, quick) == ["quick", "slow"]
    (code / "page.css").write_text("")
    assert names_run(slow, quick) == []
    (code / "model.py").write_text("")
    assert names_run(slow, quick) == ["slow", "quick"]  # Now it knows which is longer.
    assert names_run(slow, Run(quick.cells, "coarse", quick.folder)) == ["quick"]
    assert quick.record()["outputs"][0][0]["text"] == "coarse\n"
    assert names_run(slow, Run(["1"], "coarse", quick.folder)) == ["quick"]


@pytest.mark.chapters
@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("1 / 0", "ZeroDivisionError"),
        ("import warnings; warnings.warn('odd')", "odd"),
        ("import os; os._exit(1)", "stopped"),
    ],
)
def test_a_failure_or_a_warning_is_named_and_never_kept(tmp_path, cell, cause):
    good, bad = Run(["1"], "full", tmp_path / "good"), Run([cell], "full", tmp_path / "bad")
    with pytest.raises(ChapterError, match=f"(?s)bad.*{cause}"):
        names_run(good, bad)
    assert good.record() and not bad.record()


@pytest.mark.chapters
def test_a_second_build_keeps_outputs_drops_old_pieces_and_fails_on_a_warning(root, tmp_path):
    def write(name, prose, piece):
        hidden = "```{code-cell} ipython3\n:tags: [check, remove-cell]\nassert False\n```"
        cell = f"```{{code-cell}} ipython3\n{WRITES_A_PIECE.format(piece)}\nprint(6 * 7)\n```"
        (tmp_path / "book" / f"{name}.md").write_text(f"# Title\n\n{prose}\n\n{hidden}\n\n{cell}\n")

    (tmp_path / "book").mkdir()
    shutil.copy(root / "_config.yml", tmp_path)
    (tmp_path / "_toc.yml").write_text("format: jb-book\nroot: book/first\nchapters:\n- file: book/second")
    site = tmp_path / "_build" / "html"
    write("first", "Old words.", "kept")
    write("second", "", "old")
    process = build(tmp_path, tmp_path)
    assert process.returncode == 0 and "ran first" in process.stdout, process.stdout
    write("first", "New words, and a [broken link](nowhere.md).", "kept")
    write("second", "", "new")
    process = build(tmp_path, tmp_path)
    assert process.returncode != 0 and "nowhere" in process.stdout
    assert "ran second" in process.stdout and "ran first" not in process.stdout
    page = (site / "book" / "first.html").read_text(encoding="utf-8")
    assert "New words" in page and "42\n</pre>" in page
    assert {path.stem for path in (site / "_static" / "results").iterdir()} == {"kept", "new"}


def test_there_is_no_live_twin_without_a_repository(monkeypatch):
    monkeypatch.delenv("GITHUB_REPOSITORY", raising=False)
    assert live_twin(find_chapter("5")) is None
