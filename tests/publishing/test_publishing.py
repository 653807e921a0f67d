"""The conversion of chapters, and the files that must stay in step with them."""

import re
import tomllib

import nbformat
import pytest
from ruamel.yaml import YAML

from covertkit.cli import main
from covertkit_widgets.publishing import checks, myst
from covertkit_widgets.publishing.chapters import Chapter, all_chapters, find_chapter
from covertkit_widgets.publishing.notebooks import app_notebook, editable_notebook

NAMES = [chapter.name for chapter in all_chapters()]


def test_boxes_equations_and_links_are_converted():
    text = (
        ":::{theorem} A <b>\nSee {eq}`two` and [this](05-lemma-1.md).\n\n$$\na_1 < b_1\n$$ (one)\n:::\n\n$$\nc\n$$"
        " (two)"
    )
    page = myst.to_html(myst.to_markdown(text, myst.equation_numbers(7, [text])))
    for piece in (
        'class="ck-box ck-theorem"',
        "A &lt;b&gt;",
        "See (7.2)",
        'href="05-lemma-1.ipynb"',
        "a_1 &lt; b_1\n\\tag{7.1}",
    ):
        assert piece in page


def test_a_solutions_python_is_folded_away_and_explained():
    listing = "```python\nassert 1 < 2\n```"
    text = f":::{{solution}}\nSo it is.\n\n{listing}\nThus $x$.\n:::\n\n{listing}"
    before, fold, after = re.split(
        r'(?s)<details class="ck-solution-check">(.*?)</details>', myst.to_html(myst.to_markdown(text, {}))
    )
    assert "So it is." in before and "Check it in Python" in fold and "stops with an error" in fold
    assert fold.count("ck-code") == after.count("ck-code") == 1 and '<span class="math">' in after
    moved = []
    assert "stops with an error" in myst.to_markdown(text, {}, moved) and moved == ["assert 1 < 2"]


def test_only_the_front_matter_puts_a_chapter_on_the_short_road():
    assert Chapter("a", "---\nroad: short\n---\n# A").is_on_short_road
    assert not Chapter("a", "---\nfile_format: mystnb\n---\n# A\nroad: short\n").is_on_short_road


@pytest.mark.parametrize("text", [":::{figure} a.png\n:::", "```{note}\nx\n```", "See {ref}`there`."])
def test_other_myst_is_refused(text):
    with pytest.raises(ValueError, match="cannot be shown"):
        myst.to_markdown(text, {})


@pytest.mark.parametrize("name", NAMES)
def test_notebooks_are_valid_and_their_links_lead_somewhere(name):
    for notebook in (editable_notebook(find_chapter(name)), app_notebook(find_chapter(name))):
        nbformat.validate(notebook)
        prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
        assert not re.search(r":::|\{eq\}|\$\$ \(|\.md\)", prose)
        assert set(re.findall(r"([\w-]+)\.ipynb", prose)) <= set(NAMES)


@pytest.mark.parametrize("number", [one.number for one in all_chapters() if one.number not in (None, 1, 14)])
def test_teaching_chapters_have_every_part(number):
    chapter = find_chapter(str(number))
    assert all(
        part in chapter.source for part in ("{question}", "{try}", "[check, hide-input]", "confirm(", "headline(")
    )
    solutions = [cell for cell in editable_notebook(chapter).cells if "solution" in cell.metadata.get("tags", [])]
    assert len(solutions) == chapter.source.count("{exercise}") >= 2 and all(
        "assert" in cell.source for cell in solutions
    )
    assert "seed" in checks.declared_parameters(chapter)


@pytest.mark.parametrize("name", [name for name in NAMES if re.match(r"\d|primer", name)])
def test_chapters_say_what_they_need_and_what_to_remember(name):
    headings = re.findall(r"^## (.+)", find_chapter(name).source, re.MULTILINE)
    assert headings[0] == "What you need" or name in ("01-start", "19-real-station")  # These open on an explorer.
    assert "What to remember" in headings[-2:]


def test_the_contents_list_every_page(root):
    assert {path.stem for path in (root / "book").glob("*.md")} == {"index", *NAMES}


def test_a_name_without_its_prefix_means_the_numbered_chapter():
    assert find_chapter("detection").number == 4 and find_chapter("arrays").name == "primer-arrays"


def test_a_students_notebook_folds_only_the_asserts_that_pin_the_prose():
    cells = [cell for cell in editable_notebook(find_chapter("9")).cells if "check" in cell.metadata.get("tags", [])]
    folded = [cell.metadata.get("jupyter", {}).get("source_hidden", False) for cell in cells]
    assert folded == ["remove-cell" in cell.metadata["tags"] for cell in cells] and set(folded) == {True, False}


def test_notebooks_without_solutions(tmp_path):
    assert main(["notebooks", str(tmp_path), "--without-solutions"]) == 0
    for chapter in all_chapters():
        cells = nbformat.read(tmp_path / f"{chapter.name}.ipynb", as_version=4).cells
        text, exercises = "\n".join(cell.source for cell in cells), chapter.source.count(":::{exercise}")
        assert text.count("ck-exercise") == text.count("# Your answer") == exercises and "ck-solution" not in text
        for solution in re.findall(r"(?s):::\{solution\}\n(.*?)\n:::", chapter.source):
            assert solution not in text and solution.splitlines()[0][:60] not in text.replace("```python", "")


def test_a_chapters_text_parameters_stay_text(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    read = checks.read_parameters([find_chapter("18")], {"catalogue_file": "geo.tle", "bob": "60086", "seed": "3"})
    assert read == {"catalogue_file": str(tmp_path / "geo.tle"), "bob": "60086", "seed": 3}


def test_the_conda_environment_follows_pyproject(root):
    project = tomllib.loads((root / "pyproject.toml").read_text("utf-8"))["project"]
    python, _, packages = YAML(typ="safe").load(root / "environment.yml")["dependencies"]
    assert python.startswith(f"python{project['requires-python']},<")
    assert packages["pip"] == ["--editable=.[book]"] and "book" in project["optional-dependencies"]


def test_the_paper_map_names_real_tests(root):
    defined = {
        name
        for path in (root / "tests").rglob("test_*.py")
        for name in re.findall(r"def (test_\w+)", path.read_text("utf-8"))
    }
    named = set(re.findall(r"`(test_\w+)`", find_chapter("paper-map").source))
    assert named and named <= defined


def test_drift_from_the_baseline_is_noticed():
    stored = {"rate": {"value": 1.0, "relative_tolerance": 1e-3}}
    assert not checks.drifts({"rate": {"value": 1.0005}}, stored)
    assert "1.002" in checks.drifts({"rate": {"value": 1.002}}, stored)[0]
    assert checks.drifts({}, stored) and checks.drifts(stored, {})
