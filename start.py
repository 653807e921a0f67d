"""Install covertkit into `.venv` beside this file, unless that is done, and then run it. This needs only Python.

python start.py                 serve the apps; flags such as --port 9000 may follow
python start.py lab             or any other covertkit command
python start.py install         also install what the book and the tests need, and run nothing
"""

import hashlib
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = str(ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
STAMP = ENVIRONMENT / ".installed"

# The versions for which every pinned package has a wheel. tests/install checks that, and that the README names them.
PYTHON_VERSIONS = ("3.11", "3.12", "3.13", "3.14")
SUITABLE = f"Python {PYTHON_VERSIONS[0]} to {PYTHON_VERSIONS[-1]} (the standard 64-bit build, and x64 on Windows)"
PROBE = f"""
import platform, sys, sysconfig
is_standard = platform.python_implementation() == "CPython" and not sysconfig.get_config_var("Py_GIL_DISABLED")
has_wheels = sys.maxsize > 2**32 and sysconfig.get_platform() != "win-arm64"
sys.exit(not (is_standard and has_wheels and "%d.%d" % sys.version_info[:2] in {PYTHON_VERSIONS}))
"""


def succeeds(*command: str) -> bool:
    """Run a command in the project's folder."""
    return subprocess.call(command, cwd=ROOT) == 0


def requirements_digest() -> str:
    """Return a digest that changes when the installation has to be renewed, as after an upgrade or a move."""
    listings = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    return hashlib.sha256(listings + os.fsencode(ROOT)).hexdigest()


def runs(code: str, *python: str) -> bool:
    """Return whether a command starts a Python that runs the code without an error."""
    if not shutil.which(python[0]):
        return False
    return subprocess.run([*python, "-I", "-c", code], stdin=subprocess.DEVNULL, capture_output=True).returncode == 0


def suitable_python() -> "list[str]":
    """Return this Python if the pins cover it, else the newest installed one that they do. Exit if there is none."""
    if runs(PROBE, sys.executable):
        return [sys.executable]
    problem = f"covertkit's packages are built for {SUITABLE}, and this Python {sys.version.split()[0]} is not one."
    for version in reversed(PYTHON_VERSIONS):
        for command in ([f"python{version}"], ["py", f"-{version}"]):  # py is Windows' launcher.
            if runs(PROBE, *command):
                print(f"{problem} Using {' '.join(command)} instead.", flush=True)
                return command
    sys.exit(f"{problem} Install such a Python beside it, and run this again.")


def prepare_environment() -> bool:
    """See that .venv has a suitable Python and pip. What it holds is kept, unless its Python is of no use."""
    if runs(PROBE, PYTHON):
        return runs("import pip", PYTHON) or succeeds(PYTHON, "-m", "ensurepip")
    python = suitable_python()
    if ENVIRONMENT.exists():
        print("The Python in .venv is missing or does not suit, so .venv is made anew.", flush=True)
    return succeeds(*python, "-m", "venv", "--clear", str(ENVIRONMENT))


def install(requirement: str) -> None:
    """Install the project with the pinned versions, from wheels alone, so that no compiler is needed."""
    if not prepare_environment():
        sys.exit("Could not create .venv. On Debian or Ubuntu, install the package python3-venv.")
    print("Installing covertkit into .venv. This needs a network, once.", flush=True)
    pinned = ("--only-binary", ":all:", "-c", "constraints.txt")
    pip = (PYTHON, "-m", "pip", "install", *pinned)
    uv = (PYTHON, "-m", "uv", "pip", "install", "--python", PYTHON, *pinned, "--no-binary", "covertkit")
    os.environ.setdefault("UV_COMPILE_BYTECODE", "1")
    # uv installs in seconds where pip takes minutes. pip is the fallback, since it follows the user's index settings.
    with_uv = succeeds(*pip, "--quiet", "uv") and succeeds(*uv, "--quiet", "-e", requirement)
    if not with_uv and not succeeds(*pip, "-e", requirement):
        sys.exit(
            "The installation failed, for the reason above. If the network is at fault, run this again. If a package "
            "has no build for this system, `pip install .` in an environment of your own tries other versions, and "
            "may need a compiler."
        )
    STAMP.write_text(requirements_digest())


def main(arguments: "list[str]") -> int:
    """Return the command's exit code."""
    if arguments == ["install"]:
        install(".[book,hub,test]")
        return 0
    if not (Path(PYTHON).exists() and STAMP.exists() and STAMP.read_text() == requirements_digest()):
        install(".")
    if not arguments or (arguments[0].startswith("-") and arguments[0] not in ("-h", "--help", "--version")):
        arguments = ["serve", *arguments]
    command = [PYTHON, "-m", "covertkit", *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)
    # Windows has no real exec. Ctrl-C reaches both processes there, and this one waits for the other to finish.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
