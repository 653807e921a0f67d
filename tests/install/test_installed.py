"""The package installed outside the checkout, under a path with spaces and accents."""

import json
import shutil
import subprocess
import sys

import pytest
from driving import Reader, running
from pages import assert_controls_respond

pytestmark = [pytest.mark.install, pytest.mark.browser]
UV = [sys.executable, "-m", "uv", "--quiet"]
PACKAGES = {"covertkit": "covertkit", "widgets": "covertkit_widgets", "book": "covertkit_book"}


def shipped_files(folder):
    """Return the package's files with their digests, as the installer recorded them."""
    record = next(folder.rglob("covertkit-*.dist-info/RECORD")).read_text().splitlines()
    return {line for line in record if line.startswith("covertkit") and ".dist-info/" not in line}


def test_a_clean_install_works_from_a_wheel_and_is_the_same_from_git(tmp_path, root, browser):
    home, source = tmp_path / "bureau d'été 1", tmp_path / "source"
    home.mkdir()

    def run(*arguments, cwd=home):
        return subprocess.run(list(map(str, arguments)), cwd=cwd, check=True, stdout=subprocess.PIPE, text=True).stdout

    shutil.copytree(root, source, ignore=shutil.ignore_patterns(".*", "_build", "build", "*.egg-info", "__pycache__"))
    for step in ("init -q", "add -A", "-c user.name=test -c user.email=test@example.invalid commit -qm test"):
        run("git", *step.split(), cwd=source)
    tracked = [path.split("/", 1) for path in run("git", "ls-files", *PACKAGES, cwd=source).splitlines()]
    run(*UV, "build", "--wheel", "--out-dir", home, source)
    run(*UV, "venv", "--python", sys.executable, "env")
    install = [*UV, "pip", "install", "--python", "env"]
    run(*install, "--constraint", source / "constraints.txt", next(home.glob("*.whl")))
    run(*install, "--no-deps", "--target", "from git", f"git+{source.as_uri()}")
    assert shipped_files(home / "from git") == shipped_files(home / "env")
    shipped = {line.split(",")[0] for line in shipped_files(home / "env")}
    assert shipped == {f"{PACKAGES[folder]}/{rest}" for folder, rest in tracked} > {"covertkit_book/arrows.svg"}
    assert (home / "env/share/covertkit/_toc.yml").read_bytes() == (root / "_toc.yml").read_bytes()
    shutil.rmtree(source)

    covertkit = [str(home / "env" / "bin" / "covertkit")]
    assert json.loads(run(*covertkit, "solve", "--scheme", "ob", "--json"))["gap"] < 1e-6
    assert "3 passed" in run(*covertkit, "check", "6", "9", "studio")
    with running("serve", command=covertkit) as server:
        reader = Reader(browser)
        reader.open(server.app("09-beamforming"))
        assert assert_controls_respond(reader) > 0
        assert str(home) in server.kernels()[0].cmdline()[0]
        reader.close()
    with running("lab", str(home / "mes cahiers"), command=covertkit) as server:
        reader = Reader(browser)
        reader.page.goto(server.address)
        reader.page.locator(".jp-DirListing-itemText", has_text="09-beamforming.ipynb").wait_for()
        reader.page.context.close()
