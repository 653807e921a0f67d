"""What can be checked here about students' machines: wheels for their systems, the lower bounds, and a first start."""

import json
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from driving import running

pytestmark = pytest.mark.install
UV = [sys.executable, "-m", "uv", "--quiet", "--no-config"]
PYTHON_VERSIONS = runpy.run_path(str(Path(__file__).parents[2] / "start.py"))["PYTHON_VERSIONS"]
PLATFORMS = ["x86_64-pc-windows-msvc"]
PLATFORMS += [f"{chip}-{system}" for chip in ("x86_64", "aarch64") for system in ("apple-darwin", "manylinux_2_28")]


def resolve(root, platform, python, pins):
    """Resolve every extra for another system, from wheels alone."""
    system = ["--python-platform", platform, "--python-version", python, "--only-binary", ":all:"]
    command = [*UV, "pip", "compile", root / "pyproject.toml", "--all-extras", "--constraint", pins, *system]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.mark.parametrize("python", PYTHON_VERSIONS)
@pytest.mark.parametrize("platform", PLATFORMS)
def test_the_pins_have_wheels(root, platform, python):
    resolved = resolve(root, platform, python, root / "constraints.txt")
    assert resolved.returncode == 0, resolved.stderr


def test_a_pin_without_a_wheel_is_noticed(root, tmp_path):
    (tmp_path / "pins.txt").write_text("scs==3.4.0")
    assert "no usable wheels" in resolve(root, "x86_64-apple-darwin", "3.11", tmp_path / "pins.txt").stderr


@pytest.mark.skipif(sys.version_info >= (3, 13), reason="the oldest versions have no wheels for this Python")
def test_the_lower_bounds_install_and_solve(root, tmp_path):
    python = tmp_path / "env" / "bin" / "python"
    subprocess.run([*UV, "venv", "--python", sys.executable, tmp_path / "env"], check=True)
    lowest = ["--resolution", "lowest-direct", "--only-binary", ":all:", "--requirement", root / "pyproject.toml"]
    subprocess.run([*UV, "pip", "install", "--python", python, *lowest], check=True)
    program = """
import json, cvxpy, h5py, matplotlib.figure, numpy, scs, sgp4.api, covertkit as ck
scenario = ck.Scenario(alice_array=(3, 3))
channel = ck.draw_channel(scenario, 0)
designs = [ck.solve(scenario, channel, "ob", method=method) for method in ck.METHODS]
joint = ck.solve(scenario, channel, "jo-ba")
print(json.dumps([numpy.__version__, [design.rate for design in designs], ck.audit(scenario, channel, joint).passed]))
"""
    numpy_version, (exact, paper), passed = json.loads(subprocess.check_output([python, "-c", program], cwd=root))
    assert numpy_version.startswith("2.0.") and paper == pytest.approx(exact, rel=1e-3) and passed


def test_the_start_script_needs_only_python(root, tmp_path, monkeypatch):
    monkeypatch.setenv("UV_COMPILE_BYTECODE", "0")  # Compiling every package would be most of the time.
    clone = tmp_path / "mon clone é"
    shutil.copytree(root, clone, ignore=shutil.ignore_patterns(".*", "_build", "build", "*.egg-info", "__pycache__"))
    start = [sys.executable, str(clone / "start.py")]
    assert "Installing" in subprocess.check_output([*start, "--version"], text=True)
    assert next(clone.glob(".venv/**/covertkit-*.dist-info/INSTALLER")).read_text().strip() == "uv"  # pip is slow.
    with running(command=start) as server:
        assert "Installing" not in server.log.read_text()
        assert str(clone / ".venv") in server.process.cmdline()[0]
