"""Build, run and test the book. The first use installs the pinned packages into .venv.

usage: python run.py COMMAND [OPTIONS]

  book [--serve]     build the site into _build/html, and serve it on localhost if asked
  lab                open the chapters in JupyterLab
  pdf [-o FILE]      print the whole book to one PDF (needs Chromium, Chrome or Edge)
  test [ARGS]        run the tests, doctests and nbval; ARGS go to pytest
  oldest [ARGS]      run the library's tests at the dependencies' lower bounds
  lint               check style, types and the direction of imports
  refresh [CHAPTER]  sync a chapter's text pair and execute it again
  preview PAGE       build one page and take screenshots of it
  pin [--upgrade]    write the pins from pyproject.toml

Set REGBOOK_NO_VENV=1 to use the Python that runs this file, and install nothing.
"""

from __future__ import annotations

import hashlib
import os
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PINS = ROOT / "requirements.txt"
OLDEST_PYTHON = (3, 11)

# What follows `python -m`.
COMMANDS = {
    "book": ["tools.site"],
    "lab": [
        "jupyterlab",
        f"--ServerApp.root_dir={ROOT}",
        "--LabApp.default_url=/lab/tree/chapters",
        # With Jupytext on, a notebook that is newer than its text file would refuse to open.
        "--ServerApp.jpserver_extensions=jupyterlab_jupytext=False",
    ],
    "pdf": ["tools.pdf"],
    "test": ["pytest", "--numprocesses=auto", "--maxprocesses=4", "-m", "not slow"],
    "oldest": ["tools.oldest"],
    "lint": ["tools.lint"],
    "refresh": ["tools.refresh"],
    "preview": ["tools.preview"],
    "pin": ["tools.pins"],
}


def succeeds(*command: str | Path) -> bool:
    return subprocess.run(command, cwd=ROOT).returncode == 0


def mirror(python: Path) -> list[str]:
    """The index that pip is set to use, as options for uv, which does not read pip's settings."""
    listed = subprocess.run([python, "-m", "pip", "config", "list"], capture_output=True, text=True)
    settings = dict(re.findall(r"(?m)^(\S+)\.index-url='(.+)'$", listed.stdout))
    found = [settings[place] for place in (":env:", "install", "global") if place in settings]
    return ["--default-index", found[0]] if found else []


def install(python: Path) -> bool:
    """Install the pins and then this checkout: with uv for its speed, or else with pip."""
    steps = [["-r", PINS.name], ["--no-deps", "--no-build-isolation", "-e", "."]]
    pip = [str(python), "-m", "pip", "--disable-pip-version-check", "install"]
    pinned_uv = re.findall(r"(?m)^uv==\S+", PINS.read_text(encoding="utf-8"))
    if succeeds(*pip, "--quiet", *pinned_uv):
        uv = [str(python), "-m", "uv", "pip", "install", "--quiet", "--python", str(python)]
        if all(succeeds(*uv, *mirror(python), *step) for step in steps):
            return True
    print("uv did not work here. Using pip, which takes a few minutes.", flush=True)
    return all(succeeds(*pip, *step) for step in steps)


def stamp() -> str:
    """What .venv was made from. New pins, or a move of the checkout, call for a new install."""
    return hashlib.sha256(PINS.read_bytes() + os.fsencode(ROOT)).hexdigest()


def prepared_python() -> Path:
    """The Python of .venv, with everything installed."""
    if os.environ.get("REGBOOK_NO_VENV") == "1":
        return Path(sys.executable)
    python = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    record = VENV / "regbook-pins"
    if python.exists() and record.exists() and record.read_text(encoding="utf-8") == stamp():
        return python
    print("Installing the pinned packages into .venv. This happens once.", flush=True)
    made = python.exists() or succeeds(sys.executable, "-m", "venv", VENV)
    has_pip = any(VENV.glob("*/pip3*"))
    if not made or not (has_pip or succeeds(python, "-m", "ensurepip")):
        sys.exit("Cannot make .venv. On Debian and Ubuntu, first: sudo apt install python3-venv")
    if not install(python):
        sys.exit("The install failed: see above. Check the network and run this again.")
    record.write_text(stamp(), encoding="utf-8")
    return python


def main(arguments: list[str]) -> int:
    if not arguments or arguments[0] in ("-h", "--help"):
        print(__doc__)
        return 0
    name, *options = arguments
    if name not in COMMANDS:
        print(f"There is no command {name!r}.\n\n{__doc__}", file=sys.stderr)
        return 2
    if sys.version_info[:2] < OLDEST_PYTHON:
        sys.exit(f"The book needs Python 3.11 or newer, and this is {sys.version.split()[0]}.")
    python = prepared_python()
    environment = {
        **os.environ,
        "PATH": os.pathsep.join([str(python.parent), os.environ.get("PATH", "")]),
        "PYTHONPATH": str(ROOT),
        "PYTHONIOENCODING": "utf-8",
    }
    # uv compiles nothing, so without a cache every kernel would compile pandas and SciPy anew.
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    # Paths in the options are the caller's, but pytest finds its settings from where it starts.
    folder = ROOT if name == "test" else None
    process = subprocess.Popen(
        [python, "-m", *COMMANDS[name], *options], cwd=folder, env=environment
    )
    while True:
        try:
            return process.wait()
        except KeyboardInterrupt:
            continue  # The command got the interrupt too, and decides how to stop.


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
