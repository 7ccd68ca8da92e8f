"""What the reference pages cite exists, and they cover every chapter."""

import re

import pytest

from tests.pages.reading import CHAPTERS, PAGES, prose, text
from tools import ROOT

RESULT = r"(?:Theorem|Proposition|Lemma|Corollary|Definition) (?:\d+|A)\.\d+"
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
    assert "\n## Appendix" in sheet
    terms = re.findall(r"(?m)^(.+)\n: ", sheet)
    assert terms
    assert [term for term in terms if not re.search(rf"{RESULT}|\[Chapter \d+\]", term)] == []


def works_named(section):
    """The first author and the year of each citation, such as "Buja and others (2009)"."""
    name = r"[A-Z][\w'-]+"
    authors = rf"({name})(?:(?:, {name})* and (?:{name}|others))?"
    return re.findall(rf"{authors} \((\d{{4}})\)", " ".join(section.split()))


@pytest.mark.parametrize("number", sorted(CHAPTERS))
def test_further_reading_is_in_the_bibliography(number):
    section = CHAPTERS[number].split("\n## Further reading\n")[1].split("\n## ")[0]
    named = works_named(section)
    assert len(named) == len(re.findall(r"\(\d{4}\)", section)) >= 3
    listed = re.findall(r"(?m)^- ([\w'-]+),[^(]*(?:\(eds\) )?\((\d{4})", text("bibliography"))
    assert set(named) - set(listed) == set()


def test_the_landing_page_leads_to_every_chapter():
    linked = re.findall(r"\]\(\.\./chapters/(\d+)-", text("index"))
    assert set(map(int, linked)) == set(CHAPTERS)
    for page in ("index", "getting-started"):
        assert f"{len(CHAPTERS)} chapters" in text(page)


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
