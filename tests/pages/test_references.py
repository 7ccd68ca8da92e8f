"""What the reference pages cite exists, and they cover every chapter."""

import re

import pytest

from tests.pages.reading import PAGES, prose, text
from tools import ROOT

RESULT = r"(?:Theorem|Proposition|Lemma|Corollary|Definition) (?:\d+|A)\.\d+"
CHAPTERS = {
    int(path.name[:2]): path.read_text("utf-8") for path in ROOT.glob("chapters/text/[0-9]*.md")
}
STATED = {
    name
    for each in [*CHAPTERS.values(), text("appendix")]
    for name in re.findall(rf"> \*\*({RESULT})", each)
}


@pytest.mark.parametrize("page", PAGES)
def test_cited_results_exist(page):
    assert set(re.findall(RESULT, text(page))) - STATED == set()


@pytest.mark.parametrize("page", PAGES)
def test_chapter_links_are_defined_and_lead_to_that_chapter(page):
    defined = dict(re.findall(r"(?m)^\[Chapter (\d+)\]: (\S+)$", text(page)))
    assert set(re.findall(r"\[Chapter (\d+)\](?![(:])", text(page))) == set(defined)
    for number, target in defined.items():
        assert target.startswith(f"../chapters/{int(number):02}-")
        assert (ROOT / "book" / target).is_file()


def test_the_formula_sheet_has_every_chapter_and_says_where_each_formula_is_from():
    sheet = text("formulas")
    assert [int(number) for number in re.findall(r"(?m)^## (\d+)\.", sheet)] == sorted(CHAPTERS)
    terms = re.findall(r"(?m)^(.+)\n: ", sheet)
    assert terms
    assert [term for term in terms if not re.search(rf"{RESULT}|\[Chapter \d+\]", term)] == []


def test_each_glossary_entry_has_chinese_and_a_chapter():
    entries = re.findall(r"(?m)^(.+)\n: (.+)$", text("glossary"))
    assert len({term for term, _ in entries}) == len(entries) > 0
    for term, definition in entries:
        assert re.search(r'<span lang="zh">[^<]*[\u4e00-\u9fff]', term), term
        assert re.search(r"\. \[Chapter \d+\]$", definition), term


def test_each_work_says_how_it_was_checked():
    works = re.findall(r"(?m)^- (?!\*\*).*$", text("bibliography"))
    assert works
    assert [work for work in works if not re.search(r"\((R|Python|Cited)(: .+)?\)$", work)] == []


@pytest.mark.parametrize("page", sorted(set(PAGES) - {"sources"}))
def test_decimals_in_prose_are_constants(page):
    """Results belong in the sessions, which run. test_sources.py checks that page's own."""
    constants = {"0.05", "0.10", "0.95", "1.345", "0.6745"}
    versions = {"3.11", "4.2", "0.15"}
    words = re.sub(rf"{RESULT}|Exercise \d+\.\d+", "", prose(text(page)))
    assert set(re.findall(r"\d+\.\d+", words)) - constants - versions == set()
