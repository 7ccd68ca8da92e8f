"""Write the two files of pins from pyproject.toml. Options, such as --upgrade, go to uv."""

import subprocess
import sys
import tomllib

from tools import ROOT

_COMPILE = "pip compile --universal --python-version 3.11 --no-header --no-annotate --quiet"
# One version of each package for every Python and platform, so that all print the same outputs.
_NEWEST = "pyproject.toml --all-extras --fork-strategy fewest --output-file requirements.txt"
_OLDEST = "- --fork-strategy fewest --output-file requirements-oldest.txt"
_TEST_TOOLS = "dask[dataframe,distributed] hypothesis mpmath nbval pytest-xdist ruff scikit-learn"


def lower_bounds() -> list[str]:
    """Each package that the library uses or takes tables from, at the least version allowed."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = project["optional-dependencies"]
    polars = [line for line in extras["dev"] if line.startswith("polars")]
    wanted = [*project["dependencies"], *extras["spss"], *extras["word"], *polars]
    return [line.replace(">=", "==") for line in wanted]


def main(options: list[str]) -> int:
    oldest = "\n".join([*lower_bounds(), *_TEST_TOOLS.split()])
    for target, given in ((_NEWEST, ""), (_OLDEST, oldest)):
        command = [sys.executable, "-m", "uv", *_COMPILE.split(), *target.split(), *options]
        if status := subprocess.run(command, input=given, text=True, cwd=ROOT).returncode:
            return status
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
