"""Write the site's data page from the catalogue: python -m tools.data_page book/data.md"""

import sys
from pathlib import Path

from solutions.datasets.bundled import MOMENTS_ONLY, names
from solutions.datasets.catalogue import Description, describe

_OPENING = """\
<!-- Written by tools/data_page.py from solutions/datasets/files/catalogue.toml. -->

# Data

Every data set on this page comes with the library, so nothing is downloaded.

```python
from solutions import datasets, read_table

datasets.names()  # what there is
datasets.load("duncan")  # a fresh DataFrame
datasets.describe("duncan")  # its entry on this page
read_table("my_survey.xlsx")  # your own file
```

[Chapter 14](../chapters/14-complete-analysis.ipynb) takes a messy file through `read_table` to a
finished report. Simulated data are labelled as such in the chapter that draws them.

Meanings, units and references follow the documentation of the package that each table was taken
from, and the licence is the one that this package declares. The licence texts are in
`solutions/datasets/files/licences`. If you publish an analysis, cite the origin.
"""
_MOMENTS = """\
## Moments of stock returns

`datasets.moments(name)` gives `mean`, `covariance` and `n`, which is all that least squares needs.
Where rows are needed, use `crsp_daily`.
"""
_NIST = """\
## Problems with certified answers

The US National Institute of Standards and Technology (NIST) publishes these problems to test the
accuracy of software. `datasets.certified(name)` gives the certified coefficients, standard errors
and sums of squares.
"""


def _entry(data: Description) -> str:
    rows = "".join(f"| `{columns}` | {meaning} |\n" for columns, meaning in data._rows())
    return (
        f"### {data.name}\n\n**{data.title}.** {data._summary()}\n\n"
        f"| Column | Meaning |\n|---|---|\n{rows}\n"
        f"Origin: {data.origin} Licence: {data.licence}.\n"
    )


def page() -> str:
    """The page, as Markdown."""
    tables = [describe(name) for name in names() if not name.startswith("nist/")]
    problems = [describe(name) for name in names() if name.startswith("nist/")]
    overview = "| Name | Subject | Rows | Columns |\n|---|---|--:|--:|\n" + "".join(
        f"| `{data.name}` | {data.title} | {data.n:,} | {len(data.columns)} |\n" for data in tables
    )
    parts = [_OPENING, "## Tables\n", overview, *map(_entry, tables)]
    parts += [_MOMENTS, *(_entry(describe(name)) for name in MOMENTS_ONLY)]
    return "\n".join([*parts, _NIST, *map(_entry, problems)])


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(page(), "utf-8", newline="\n")
