"""The index of a small book, on the site and joined for printing."""

import subprocess
import sys

import pytest
from bs4 import BeautifulSoup

from tools import ROOT, printing

BOOK = {
    "conf.py": f"""
import sys
sys.path.append({str(ROOT / "book" / "_ext")!r})
extensions = ["myst_parser", "regbook_site"]
myst_enable_extensions = ["deflist", "dollarmath"]
""",
    "index.md": """# Book
```{toctree}
:numbered: 2
chapters/01-a
chapters/02-b
```
```{toctree}
book/appendix
book/glossary
book/api
book/term-index
```
""",
    "chapters/01-a.md": """# Lines
## Fitting
The **power** of a test. One mention of leverage.
### In detail
**Hat values** are weights, and so is $R^2$.
## Summary
Leverage and leverage.
""",
    "chapters/02-b.md": """# Curves
## Powers
A power, and another power.
```ipython3
influence(fit)
```
## Checks
High leverage and low leverage.
## Exercises
### Leverage
""",
    "book/appendix.md": "# Appendix\n## Sums\nThe **trace**.\n",
    "book/api.md": "# Library\n```{py:function} solutions.influence(fit)\n```\n",
    "book/term-index.md": "# Index\n```{book-index}\n```\n",
    "book/glossary.md": """# Glossary

trace · 迹
: A sum. [Appendix]

leverage · 杠杆值
: A weight. Also *hat value*. See {py:func}`~solutions.influence`. [Chapter 1]

power · 功效
: A chance. [Chapter 1]

$R^2$ · 决定系数
: A share. [Chapter 1]

[Chapter 1]: ../chapters/01-a.md
[Appendix]: appendix.md
""",
}


@pytest.fixture(scope="module")
def html(tmp_path_factory):
    folder = tmp_path_factory.mktemp("book")
    for name, content in BOOK.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(content, encoding="utf-8")
    options = ["-q", "-W", "-D", "html_theme=sphinx_book_theme"]
    subprocess.run([sys.executable, "-m", "sphinx", *options, folder, folder / "html"], check=True)
    return folder / "html"


@pytest.fixture(scope="module")
def page(html):
    return BeautifulSoup((html / "book" / "term-index.html").read_text("utf-8"), "html.parser")


def test_the_entries(page):
    """Passing mentions, end matter and an everyday word's other senses are left out."""
    assert [line.get_text() for line in page.select(".book-index p")] == [
        "hat value, see leverage",
        "influence, 2.1",
        "leverage, 1.1, 2.2, influence",
        "power, 1.1",
        r"\(R^2\), 1.1",
        "trace, Appendix (Sums)",
    ]
    assert page.select("script[src*='mathjax']")


def test_the_definition_is_bold_and_each_link_leads_to_its_place(page):
    links = page.select("#term-leverage a")
    assert [(link["href"], bool(link.strong)) for link in links] == [
        ("../chapters/01-a.html#in-detail", True),
        ("../chapters/02-b.html#checks", False),
        ("api.html#solutions.influence", False),
    ]


def test_every_link_holds_in_the_printed_book(html):
    pages = [name.removesuffix(".md") for name in BOOK if "/" in name]
    joined = BeautifulSoup(printing.document(html, {"All": pages}), "html.parser")
    targets = {f"#{element['id']}" for element in joined.select("[id]")}
    links = [link.get("href") for link in joined.select(".book-index a, .book-letters a")]
    assert links
    assert set(links) <= targets
