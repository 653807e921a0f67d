"""What the apps keep for all readers: the store, its fingerprint, and the cells that are left to each kernel."""

import numpy as np
import pytest

from covertkit import InputError
from covertkit_widgets import store
from covertkit_widgets.publishing.chapters import Chapter, find_chapter
from covertkit_widgets.server import cache
from covertkit_widgets.server.address import read_public_url
from covertkit_widgets.server.cell_selection import needed_cells
from covertkit_widgets.server.chapter_text import chapter_text


def counted():
    calls = []

    @store.same_for_all
    def square(number, progress=None):
        calls.append(number)
        return number**2

    return square, calls


def test_a_recording_writes_and_a_reader_only_reads(tmp_path, monkeypatch):
    monkeypatch.setattr(store, "folders", [str(tmp_path)])
    monkeypatch.setenv("COVERTKIT_MODE", "record")
    assert counted()[0](3) == 9
    monkeypatch.setenv("COVERTKIT_MODE", "app")
    square, calls = counted()
    assert [square(3, progress=print), square(4), square(4)] == [9, 16, 16] and calls == [4]
    (recorded,) = tmp_path.iterdir()
    recorded.write_bytes(recorded.read_bytes()[:-2])
    square, calls = counted()
    assert square(3) == 9 and calls == [3]


def test_arguments_that_repr_cannot_tell_apart_are_refused():
    with pytest.raises(TypeError, match="plain arguments"):
        counted()[0](np.arange(5000))


def test_the_fingerprint_follows_the_code_and_the_installed_packages(tmp_path, monkeypatch):
    code, site = tmp_path / "code", tmp_path / "site"
    for folder in (code / "__pycache__", site / "numpy-2.0.dist-info"):
        folder.mkdir(parents=True)
    monkeypatch.syspath_prepend(site)
    (code / "formula.py").write_text("2")
    seen = [cache.fingerprint([code])]
    for stray in ("__pycache__/formula.pyc", ".DS_Store", "._formula.py", "Thumbs.db", "formula.py~"):
        (code / stray).write_text("anything")
    assert cache.fingerprint([code]) == seen[0]
    (code / "formula.py").write_text("3")
    seen.append(cache.fingerprint([code]))
    (site / "numpy-2.0.dist-info").rename(site / "numpy-2.1.dist-info")
    assert len({*seen, cache.fingerprint([code])}) == 3
    assert [folder.name for folder in cache.package_folders()] == ["covertkit", "widgets"]


def test_a_recording_is_filed_under_its_chapters_code_and_not_its_prose():
    chapter = find_chapter("5")
    reworded = Chapter(chapter.name, chapter.source.replace("\n## ", "\n+++\n\nOne more cell of prose.\n\n## ", 1))
    recoded = Chapter(chapter.name, chapter.source.replace("import covertkit as ck", "import covertkit as ck, os"))
    first, second, third = map(chapter_text, (chapter, reworded, recoded))
    assert first.pieces != second.pieces and (first.version, first.code_cells) == (second.version, second.code_cells)
    assert first.version != third.version and not first.code_cells.keys() & third.code_cells.keys()


def test_new_code_discards_the_old_codes_recordings_and_nothing_else(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv(cache.CACHE_VARIABLE, str(tmp_path))
    (tmp_path / "mine.txt").write_text("kept")
    old = cache.open_cache("0" * 16, otherwise=None)
    new = cache.open_cache("1" * 16, otherwise=None)
    assert new.is_dir() and not old.exists() and (tmp_path / "mine.txt").exists()
    monkeypatch.setenv(cache.CACHE_VARIABLE, str(tmp_path / "mine.txt"))
    assert cache.open_cache("1" * 16, otherwise="elsewhere") == "elsewhere"
    assert "Cannot write" in capsys.readouterr().out


def test_a_reader_runs_only_the_cells_that_the_explorers_need():
    sources = {
        "parameters": "seed = 0",
        "set-up": "import figures\nscenario = start(globals())",
        "slow": "table = sweep(scenario)\nprint(table)",
        "helper": "def draw(): return figures.beams(scenario, sizes)\nsizes = {}",
        "change": "sizes['small'] = 2",
        "explorer": "draw()\nsizes",
        "later": "scenario = other()",
    }
    assert list(needed_cells(sources, ["explorer"])) == ["parameters", "set-up", "helper", "change", "explorer"]
    assert needed_cells(sources, []) == {}


@pytest.mark.parametrize(
    ("text", "url"),
    [
        ("HTTPS://Example.ORG:443/a/b", "https://example.org/a/b/"),
        ("http://example.org:8080", "http://example.org:8080/"),
        ("https://bücher.example/", "https://xn--bcher-kva.example/"),
        ("http://[::1]:81/~course/", "http://[::1]:81/~course/"),
    ],
)
def test_a_public_url_is_read_as_a_browser_would_send_it(text, url):
    assert read_public_url(text).url == url


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("example.org/course", "must begin with http"),
        ("https://*/", "one host name"),
        ("https://example.org:port/", "not an address"),
        ("https://me:secret@example.org/", "login"),
        ("https://example.org/a/../b", "rewrite"),
        ("https://example.org/voila/", "use themselves"),
    ],
)
def test_a_bad_public_url_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read_public_url(text)
