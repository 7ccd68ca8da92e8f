"""The glossary and the chapters use the same words, and they are the field's."""

import pkgutil
import re

import pytest

from regbook_site.glossary import entries, phrase, words
from tests.pages.reading import prose, text
from tools import ROOT

GLOSSARY = entries(text("glossary"))
SOURCES = {
    f"chapters/{path.stem}": path.read_text("utf-8") for path in ROOT.glob("chapters/text/*.md")
} | {"book/appendix": text("appendix")}
TAUGHT = {page: prose(source).split("\n## Exercises\n")[0] for page, source in SOURCES.items()}
PHRASES = {page: phrase(taught) for page, taught in TAUGHT.items()}
# What a reader needs in order to go on to another book, or to search this one.
STANDARD = """
    homoscedasticity, alternative hypothesis, type I error, significance level,
    sampling distribution, residual standard error, confounding, causal, covariate, regressor,
    explanatory variable, ANCOVA, reference level, reduced model, multivariate normal, asymptotic,
    noncentral, Cochran's theorem, familywise error, serial correlation, stationary,
    variance-stabilising, M-estimator, measurement error, partial regression plot, lowess,
    goodness of fit, cosine similarity, MSE, MSR, SSE, SST, bias-variance trade-off, regularisation,
    tuning parameter, sparsity, $L_1$ penalty, $L_2$ penalty, KKT conditions, subgradient, LARS,
    Krylov space, training error, test error, post-selection inference, selection consistency,
    identifiable, Kronecker product, canonical correlation, Moore-Penrose, minimum-norm solution,
    Gaussian elimination, back-substitution, missing at random, complete-case analysis,
    sensitivity analysis, estimator
"""
# Bold that is emphasis, and no term.
IN_PASSING = {"between", "force", "gap", "global", "lower bound", "Type III", "unit variance"}
IN_PASSING |= {"square root", "these winds are simulated"}


def bold_terms(markdown):
    """What is in bold, but for the labels of boxes and figures, and sentences or long phrases."""
    plain = re.sub(r"`[^`\n]*`", "", markdown).replace("\n>", "\n")
    found = (" ".join(each.split()) for each in re.findall(r"(?s)\*\*(.+?)\*\*", plain))
    return {each for each in found if not re.search(r"[.?:]$|^In this |^(\S+ ){4}", each)}


def test_each_entry_has_chinese_and_a_chapter_and_they_are_in_order():
    written = re.findall(r"(?m)^(.+)\n: (.+)$", text("glossary"))
    assert len(written) == len(GLOSSARY) > 0
    for term, definition in written:
        assert re.search(r'<span lang="zh">[^<]*[\u4e00-\u9fff]', term), term
        assert re.search(r"\. (\[(Chapter \d+|Appendix)\](, |$))+$", definition), term
    order = [words(entry.headword) for entry in GLOSSARY]
    assert order == sorted(order)


def test_no_name_belongs_to_two_entries():
    names = [name for entry in GLOSSARY for name in entry.phrases]
    assert {name for name in names if names.count(name) > 1} == set()


def test_each_term_occurs_in_the_chapters_that_it_points_to():
    """A chapter may use a synonym, if another of the entry's chapters has the term itself."""
    absent = [
        (entry.term, page)
        for entry in GLOSSARY
        for page in entry.pages
        if not any(name in PHRASES[page] for name in entry.phrases)
    ]
    assert absent == []
    unused = [
        entry.term
        for entry in GLOSSARY
        if not any(phrase(entry.term) in PHRASES[page] for page in entry.pages)
    ]
    assert unused == []


@pytest.mark.parametrize("page", sorted(TAUGHT))
def test_each_term_in_bold_is_in_the_glossary(page):
    """The bold may stop short, as in "a **two-sided** test"."""
    known = "".join(f"|{name}" for entry in GLOSSARY for name in entry.phrases)
    terms = bold_terms(TAUGHT[page])
    assert terms
    unknown = {term for term in terms - IN_PASSING if f"|{phrase(term)}" not in known}
    assert unknown == set(), "Add it to book/glossary.md, or to IN_PASSING if it is no term."


def test_the_chapters_use_the_standard_terms():
    chapters = "|".join(said for page, said in PHRASES.items() if page.startswith("chapters/"))
    assert [term for term in STANDARD.split(",") if phrase(term) not in chapters] == []


def test_the_functions_exist():
    named = {name for entry in GLOSSARY for name in entry.functions}
    assert named
    assert all(callable(pkgutil.resolve_name(name)) for name in named)


@pytest.mark.parametrize(
    ("name", "sentence", "found"),
    [
        ("hat matrix", "Both Hat\nmatrices agree.", True),
        ("t test", "Two $t$ tests", True),
        ("Scheffé intervals", "Scheffé's interval", True),
        ("rank", "a frank answer", False),
        ("type I error", "a type II error", False),
    ],
)
def test_a_name_is_found_in_any_form_but_only_whole(name, sentence, found):
    assert (phrase(name) in phrase(sentence)) is found
