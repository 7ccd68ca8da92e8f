"""Printed exams and Moodle XML, worked from what a student would see."""

import base64
import html
import io
import re
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from solutions.common.errors import RegressionError
from solutions.exercises import registry
from solutions.grading.assignment import choose
from solutions.grading.exams import paper
from solutions.grading.exams.moodle_xml import to_moodle
from solutions.grading.exams.printing import find_chromium
from solutions.grading.written import Written

BOOK = ("ch01-read-summary", "ch01-five-points", "ch01-market-slope", "ch07-outlier-test")


@pytest.fixture(scope="module")
def exam(quiz):
    written = Written("own-essay", "Essay", "Why is $a < b$?", {"Says why": 2})
    return replace(quiz, exercises=quiz.exercises + BOOK, written=(written,))


def numbers(text):
    return np.array(re.findall(r"-?[\d.]+(?:e-?\d+)?", text.replace("−", "-")), dtype=float)


def sample_in(text):
    return numbers(re.search(r"<code>sample</code> = ([^<]*)", text)[1])


def test_each_key_answers_its_own_paper(exam, tmp_path, monkeypatch):
    monkeypatch.setattr(paper, "find_chromium", lambda: None)
    said = paper.to_paper(exam, tmp_path, 4, seed=3)
    assert "code must be run: quiz-slope" in said
    assert "60 numbers: ch01-market-slope" in said
    spreads, letters = set(), set()
    for version in "ABCD":
        page = (tmp_path / "papers" / f"quiz-{version}.html").read_text("utf-8")
        key = (tmp_path / "keys" / f"quiz-{version}-key.html").read_text("utf-8")
        spread, units, summary, step, *_ = re.findall(r"<td><strong>(.*?)</strong>", key, re.S)
        assert numbers(spread)[0] == pytest.approx(sample_in(page).std(ddof=1), rel=1e-5)
        assert f"{units.strip()}</span><div><p>The correlation" in page
        assert f"{summary.strip()}</span><div><p>In periods 10" in page
        assert step.strip() == f"Step {registry.find('ch01-five-points').solution}"
        for hidden in ("Secret", "You divided by n", "Says why", "Centre first"):
            assert hidden not in page
        spreads.add(spread)
        letters.add(summary)
    assert len(spreads) == len(letters) == 4
    paper.to_paper(exam, tmp_path, 5, seed=3)
    with pytest.raises(RegressionError, match="exists and differs"):
        paper.to_paper(exam, tmp_path, 5, seed=4)


@pytest.mark.skipif(find_chromium() is None, reason="needs Chromium")
def test_a_paper_is_printed(quiz, tmp_path):
    pdf = pytest.importorskip("pypdfium2")
    paper.to_paper(quiz, tmp_path, 1, seed=3)
    text = pdf.PdfDocument(tmp_path / "papers" / "quiz-A.pdf")[0].get_textpage().get_text_range()
    assert "Which has no units?" in text


@pytest.fixture(scope="module")
def bank(exam, tmp_path_factory):
    """The variants in each category."""
    folder, found = tmp_path_factory.mktemp("bank"), {}
    to_moodle(exam, folder, 3, seed=3)
    for question in ElementTree.parse(folder / "quiz.xml").getroot():
        if question.get("type") == "category":
            variants = found[
                question.findtext("category/text").removeprefix("$course$/top/quiz/")
            ] = []
        else:
            variants.append(question)
    assert {len(variants) for variants in found.values()} == {3}
    return found


def marked(question, response):
    """As Moodle marks a numerical question: by the first answer within its tolerance."""
    for answer in question.findall("answer"):
        if abs(float(answer.findtext("text")) - response) <= float(answer.findtext("tolerance")):
            return answer.get("fraction"), answer.findtext("feedback/text")
    return "0", None


def test_a_number_is_marked_and_its_misconception_explained(bank):
    samples = [sample_in(q.findtext("questiontext/text")) for q in bank["quiz-spread"]]
    assert len({tuple(sample) for sample in samples}) == 3
    for question, sample in zip(bank["quiz-spread"], samples, strict=True):
        assert question.get("type") == "numerical"
        assert marked(question, float(f"{sample.std(ddof=1):.4g}")) == ("100", "")
        assert marked(question, float(f"{sample.std():.4g}")) == ("0", "You divided by n.")
        assert marked(question, 1.01 * sample.std(ddof=1)) == ("0", None)


def test_long_data_come_as_a_file(bank):
    for question in bank["ch01-market-slope"]:
        file = question.find("questiontext/file")
        assert f"@@PLUGINFILE@@/{file.get('name')}" in question.findtext("questiontext/text")
        days = pd.read_csv(io.BytesIO(base64.b64decode(file.text)))
        line = stats.linregress(days["crsp"], days["ge"])
        assert marked(question, (line.slope - 1) / line.stderr)[0] == "100"


def test_an_answer_in_parts_has_a_box_for_each(bank):
    for question in bank["ch07-outlier-test"]:
        text = question.findtext("questiontext/text")
        x, y = np.log(numbers(" ".join(re.findall(r"<td>(.*?)</td>", text))).reshape(20, 2)).T
        ratios = []
        for i in range(20):
            design = np.column_stack([np.ones(20), x, np.arange(20) == i])
            beta, (rss,), *_ = np.linalg.lstsq(design, y)
            ratios.append(abs(beta[2]) / np.sqrt(rss / 17 * np.linalg.inv(design.T @ design)[2, 2]))
        boxes = [box.split("~") for box in re.findall(r"\{1:NUMERICAL:(.*?)\}", text)]
        for box, right in zip(boxes, [max(ratios), stats.t.ppf(1 - 0.05 / 40, 17)], strict=True):
            assert box[0][0] == "="
            assert numbers(box[0])[0] == pytest.approx(right)
            assert box[1:]
            for wrong in box[1:]:
                value, room = re.fullmatch(r"%0%(.*?):(.*?)#[^#]+", wrong).groups()
                assert abs(float(value) - right) > float(room)


@pytest.mark.parametrize("name", ["quiz-units", "ch01-five-points"])
def test_each_option_has_its_mark_and_feedback(bank, name):
    exercise = registry.find(name)
    expected = {
        f"Step {i}" if exercise.kind == "mistake" else f"<p>{o.text}</p>": (
            "100" if o.is_answer else "0",
            o.explanation,
        )
        for i, o in enumerate(exercise.options, 1)
    }
    for question in bank[name]:
        got = {
            a.findtext("text"): (a.get("fraction"), html.unescape(a.findtext("feedback/text")))
            for a in question.findall("answer")
        }
        assert (got, question.findtext("single")) == (expected, "true")


def test_a_written_question_is_an_essay_with_moodles_delimiters(bank):
    question = bank["own-essay"][0]
    assert (question.get("type"), question.findtext("defaultgrade")) == ("essay", "2")
    assert r"\(a &lt; b\)" in question.findtext("questiontext/text")
    assert "Says why" in question.findtext("graderinfo/text")


def test_a_figure_is_in_the_file(tmp_path):
    to_moodle(choose(["ch06-read-qq"], "q"), tmp_path, 1, seed=0)
    file = ElementTree.parse(tmp_path / "q.xml").find("question/questiontext/file")
    assert base64.b64decode(file.text).startswith(b"\x89PNG")
