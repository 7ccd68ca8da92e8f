"""The reference pages as text, and the parts of them that tests look at."""

import re

from tools import ROOT

PAGES = [
    "getting-started",
    "notation",
    "appendix",
    "formulas",
    "conventions",
    "rosetta",
    "glossary",
    "term-index",
    "api",
    "bibliography",
    "sources",
]
CHAPTERS = {
    int(path.name[:2]): path.read_text("utf-8") for path in ROOT.glob("chapters/text/[0-9]*.md")
}


def text(page):
    return (ROOT / "book" / f"{page}.md").read_text(encoding="utf-8")


def blocks(markdown, language):
    """The fenced blocks of one language, in order."""
    return re.findall(rf"(?ms)^```{re.escape(language)}\n(.*?)^```$", markdown)


def prose(markdown):
    """The text without its fenced blocks and styles."""
    return re.sub(r"(?ms)^```.*?^```$|<style>.*?</style>", "", markdown)
