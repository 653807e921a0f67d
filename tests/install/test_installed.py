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


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_a_clean_install_works(tmp_path, root, browser, origin):
    home, source = tmp_path / "bureau d'été 1", tmp_path / "source"
    home.mkdir()

    def run(*arguments, cwd=home):
        return subprocess.run(list(map(str, arguments)), cwd=cwd, check=True, stdout=subprocess.PIPE, text=True).stdout

    shutil.copytree(root, source, ignore=shutil.ignore_patterns(".*", "_build", "build", "*.egg-info", "__pycache__"))
    if origin == "wheel":
        run(*UV, "build", "--wheel", "--out-dir", home, source)
        requirement = next(home.glob("*.whl"))
    else:
        for step in ("init -q", "add -A", "-c user.name=test -c user.email=test@example.invalid commit -qm test"):
            run("git", *step.split(), cwd=source)
        requirement = f"git+{source.as_uri()}"
    run(*UV, "venv", "--python", sys.executable, "env")
    run(*UV, "pip", "install", "--python", "env", "--constraint", source / "constraints.txt", requirement)
    shutil.rmtree(source)

    covertkit = [str(home / "env" / "bin" / "covertkit")]
    assert json.loads(run(*covertkit, "solve", "--scheme", "ob", "--json"))["gap"] < 1e-6
    assert "3 passed" in run(*covertkit, "check", "6", "9", "studio")
    if origin == "git":  # It builds the same wheel, whose servers are tried below.
        return
    with running("serve", command=covertkit) as server:
        reader = Reader(browser)
        reader.open(server.app("09-beamforming"))
        assert assert_controls_respond(reader) == 2
        assert str(home) in server.kernels()[0].cmdline()[0]
        reader.close()
    with running("lab", str(home / "mes cahiers"), command=covertkit) as server:
        reader = Reader(browser)
        reader.page.goto(server.address)
        reader.page.locator(".jp-DirListing-itemText", has_text="09-beamforming.ipynb").wait_for()
        reader.page.context.close()
