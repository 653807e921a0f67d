"""The Python versions that the README promises, and what `start.py` does on another one. Nothing is installed here."""

import os
import re
import runpy
import subprocess
import sys

import pytest

THIS = "{}.{}".format(*sys.version_info)


def test_the_readme_names_the_versions_whose_wheels_are_tested(root):
    versions = runpy.run_path(str(root / "start.py"))["PYTHON_VERSIONS"]
    oldest, newest = (int(version.split(".")[1]) for version in (versions[0], versions[-1]))
    assert versions == tuple(f"3.{minor}" for minor in range(oldest, newest + 1))
    assert f'requires-python = ">={versions[0]}' in (root / "pyproject.toml").read_text(encoding="utf-8")
    readme = " ".join((root / "README.md").read_text(encoding="utf-8").split())
    assert set(re.findall(r"Python (3\.\d+ (?:or later|to 3\.\d+))", readme)) == {f"{versions[0]} to {versions[-1]}"}


@pytest.fixture
def start_elsewhere(root, tmp_path):
    """Run a copy of start.py whose pins cover only a made-up version, with only `tmp_path` on the path."""
    source = (root / "start.py").read_text(encoding="utf-8")
    (tmp_path / "start.py").write_text(re.sub(r"(?m)^PYTHON_VERSIONS = .*", 'PYTHON_VERSIONS = ("3.1", "3.2")', source))
    command, environment = [sys.executable, tmp_path / "start.py"], os.environ | {"PATH": str(tmp_path)}
    return lambda: subprocess.run(command, env=environment, capture_output=True, text=True)


def test_an_uncovered_python_is_told_at_once_which_versions_work(start_elsewhere, tmp_path):
    done = start_elsewhere()
    assert done.returncode == 1 and "Python 3.1 to 3.2" in done.stderr and f"this Python {THIS}" in done.stderr
    assert not done.stdout and not (tmp_path / ".venv").exists()


@pytest.mark.skipif(os.name == "nt", reason="the stand-in for Python is a shell script")
def test_a_covered_python_is_used_instead_and_nothing_is_compiled(start_elsewhere, tmp_path):
    stand_in, log = tmp_path / "python3.1", tmp_path / "log"
    stand_in.write_text(
        f'#!/bin/sh\necho "$*" >> "{log}"\n'
        '[ "$2" = venv ] && /bin/mkdir -p .venv/bin && /bin/cp "$0" .venv/bin/python\n'
        'case "$*" in *" -e "*) exit 1;; esac\n'
    )
    stand_in.chmod(0o755)
    done = start_elsewhere()
    assert "Using python3.1 instead" in done.stdout and "The installation failed" in done.stderr
    installs = [line for line in log.read_text().splitlines() if " install " in line]
    assert len(installs) == 3 and all("--only-binary :all:" in line for line in installs)


@pytest.mark.parametrize("is_suitable", [True, False])
def test_an_environment_is_made_anew_only_if_its_python_is_of_no_use(root, tmp_path, is_suitable):
    (tmp_path / "start.py").write_bytes((root / "start.py").read_bytes())
    prepare, commands = runpy.run_path(str(tmp_path / "start.py"))["prepare_environment"], []
    probe = prepare.__globals__["PROBE"]
    prepare.__globals__["runs"] = lambda code, python: code == probe and (is_suitable or python == sys.executable)
    prepare.__globals__["succeeds"] = lambda *command: commands.append(command[1:4])
    prepare()
    assert commands == [("-m", "ensurepip") if is_suitable else ("-m", "venv", "--clear")]
