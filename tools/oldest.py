"""Run the library's and the checker's tests with each dependency at its lower bound."""

import os
import subprocess
import sys
from pathlib import Path

import run
from tools import ROOT

_VENV = ROOT / ".venv-oldest"
_PACKAGES = "core datasets design diagnostics exercises inference io multivariate plots release"
_PACKAGES += " remedies report selection shrinkage"
_TESTS = [
    *(f"tests/{name}" for name in _PACKAGES.split()),
    *("tests/test_cli.py", "tests/test_pitfalls.py", "tests/grading/test_marking.py"),
    "--ignore=tests/release/test_layout.py",
]


def main(options: list[str]) -> int:
    if sys.version_info >= (3, 13):
        print("Skipped: the oldest NumPy and pandas have no wheels for Python 3.13 or newer.")
        return 0
    python = str(_VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
    uv = [sys.executable, "-m", "uv", "--quiet"]
    index = run.mirror(Path(sys.executable))
    pytest = [python, "-m", "pytest", "--numprocesses=auto", "--maxprocesses=4", "-m", "not slow"]
    steps = [
        [*uv, "venv", "--allow-existing", "--python", sys.executable, str(_VENV)],
        [*uv, "pip", "sync", "--python", python, *index, "requirements-oldest.txt"],
        [*pytest, *options, *_TESTS],
    ]
    for step in steps:
        if status := subprocess.run(step, cwd=ROOT).returncode:
            return status
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
