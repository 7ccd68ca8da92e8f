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
    "api",
    "bibliography",
    "sources",
]


def text(page):
    return (ROOT / "book" / f"{page}.md").read_text(encoding="utf-8")


def blocks(markdown, language):
    """The fenced blocks of one language, in order."""
    return re.findall(rf"(?ms)^```{re.escape(language)}\n(.*?)^```$", markdown)


def prose(markdown):
    """The text without its fenced blocks and styles."""
    return re.sub(r"(?ms)^```.*?^```$|<style>.*?</style>", "", markdown)
