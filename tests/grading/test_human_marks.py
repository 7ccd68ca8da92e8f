"""Written answers, overrides and lateness, and that they outlast a regrade."""

import csv
import json
import shutil
from html.parser import HTMLParser

import pytest

from solutions.common.errors import RegressionError, RegressionWarning
from solutions.exercises import registry
from solutions.grading.assignment import choose
from solutions.grading.written import PLACEHOLDER, read_rubric
from tests.grading.course_sites import scoring

RUBRIC = """
[ch01-best-weights.rubric]
"States the conditions" = 1
"Completes the argument" = 2

[quiz-advice]
statement = 'Is $\\beta$ causal?'
solution = "Model answer."
rubric = {"Names a confounder" = 1.5}
"""
ADA, BO = "sampleada_501_881_a.ipynb", "samplebo_LATE_502_882_a.ipynb"


@pytest.fixture
def answered(course):
    """Hand out with the rubric, and return what makes an answered notebook."""
    (course.folder / "rubric.toml").write_text(RUBRIC)
    own = [str(path) for path in course.assignment.own_files]
    course.assignment = choose(own, "quiz", course.folder / "rubric.toml")
    course.assign("canvas", one_handout=True)

    def answer(*texts, more=(), metadata=True):
        notebook = json.loads((course.folder / "handout" / "quiz.ipynb").read_bytes())
        blanks = [cell for cell in notebook["cells"] if cell["source"] == [PLACEHOLDER]]
        for cell, text in zip(blanks, texts, strict=False):
            cell["source"] = text
        for cell in () if metadata else notebook["cells"]:
            cell["metadata"] = {}
        notebook["cells"] += more
        return json.dumps(notebook)

    return answer


def scores(book):
    return {row.student: row.score for row in book.rows if row.counts}


def test_the_handout_has_the_points_but_neither_rubric_nor_model_answer(answered):
    text = answered()
    assert "8.5 points in all" in text
    assert "3 points. Marked by your instructor" in text
    for secret in (
        "confounder",
        "Model answer",
        registry.find("ch01-best-weights").explanation[:20],
    ):
        assert secret not in text


def test_marks_and_overrides_survive_every_regrade(course, answered):
    entries = {ADA: answered("A proof.", "No."), BO: answered("Another.", metadata=False)}
    book = course.grade(entries)
    assert [row.waiting for row in book.rows] == [
        ("ch01-best-weights", "quiz-advice"),
        ("ch01-best-weights",),
    ]
    assert "marks of 0 of 3 students" in book.advice[1]
    assert [row[:2] for row in course.sheet("written")][:2] == [
        ("ch01-best-weights", s) for s in ("501", "502")
    ]
    course.enter("written", E2=2.5, F2="Why <b>?", E3="1,5", E4=0, G1="mine", G2="a note")
    course.enter("overrides", A2="quiz-slope", B2="S7002", C2=1, A3="total", B3="bo2", C3=7)
    expected = {"501": 4 + 2.5, "502": 3 + 1.5, "503": 7}
    assert scores(course.grade()) == expected
    assert "Why &lt;b&gt;?" in (course.marks / "feedback" / "501.html").read_text("utf-8")

    shutil.rmtree(course.marks / ".progress")
    assert scores(course.grade(seed=5)) == expected
    assert course.sheet("written")[0][4:] == (2.5, "Why <b>?", "a note")
    (course.marks / "by-hand.xlsx").unlink()
    with pytest.warns(RegressionWarning, match="written again"):
        assert scores(course.grade()) == expected
    with (course.marks / "grades.csv").open(encoding="utf-8-sig") as file:
        assert [row["ch01-best-weights"] for row in csv.DictReader(file)] == ["2.5", "1.5", "0"]


def test_a_mark_for_a_file_that_was_replaced_stays_and_is_pointed_out(course, answered):
    course.grade({ADA: answered("A proof.")})
    course.enter("written", E2=1)
    assert "another file" not in course.grade().rows[0].remarks
    for _ in range(2):
        (row,) = course.grade({ADA: answered("A better proof.")}).rows
        assert (row.score, "another file" in row.remarks) == (5, True)
        assert not (course.marks / "feedback.zip").exists()
    course.enter("written", E2=3)
    assert "another file" not in course.grade().rows[0].remarks


def test_a_zero_for_absence_is_not_uploaded_once_work_arrives(course):
    course.assign("canvas")
    course.grade({ADA: scoring(4)})
    course.enter("overrides", A2="total", B2="bo", C2=0)
    assert "marks of 2 of 3" in course.grade().advice[0]
    advice = course.grade({ADA: scoring(4), BO: scoring(3)}).advice
    assert ("Kept out of the upload: '502'" in advice[0], "1 of 3" in advice[1]) == (True, True)
    course.enter("overrides", C2=None)
    assert scores(course.grade()) == {"501": 4, "502": 3}


def test_an_override_counts_in_choosing_among_a_students_files(course):
    course.assign("canvas")
    course.grade({"samplebo_502_880_a.ipynb": scoring(3)})
    course.enter("overrides", A2="quiz-spread", B2="bo", C2=1)
    assert scores(
        course.grade({"samplebo_502_880_a.ipynb": scoring(3), BO: scoring(4)}, late_penalty=10)
    ) == {"502": 4}


def test_a_blank_answer_waits_if_a_photograph_came_with_it(course, answered):
    rows = course.grade({ADA: answered(), "sampleada_501_883_p.jpg": "", BO: answered()}).rows
    assert [len(row.waiting) for row in rows] == [2, 0]
    assert "883_p.jpg" in (course.marks / "written" / "quiz-advice.html").read_text("utf-8")


def test_entries_are_not_carried_over_to_other_work(course):
    course.grade({ADA: scoring(4)})
    course.enter("overrides", A2="total", B2="sampleada", C2=1)
    course.assignment = choose(["ch01-five-points"])
    with pytest.raises(RegressionError, match="Choose another folder"):
        course.grade()


def test_lateness_costs_only_when_asked_and_can_be_set_for_a_student(course):
    course.assign("canvas")
    book = course.grade({ADA: scoring(4), BO: scoring(4) + b" "})
    assert (scores(book), book.rows[1].remarks) == ({"501": 4, "502": 4}, "Handed in late.")
    assert scores(course.grade(late_penalty=25)) == {"501": 4, "502": 3}
    course.enter("overrides", A2="late", B2="bo", C2=0, A3="late", B3=501, C3=50)
    assert scores(course.grade()) == {"501": 2, "502": 4}


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"C2": 3}, "row 2: quiz-slope takes at most 2"),
        ({"C2": "good"}, "'good' is not a number"),
        ({"C2": -1}, "not a number of points"),
        ({"C2": "=1+1"}, "C2 has no saved value"),
        ({"A2": "quiz-slop"}, "Did you mean 'quiz-slope'"),
        ({"A2": "late", "C2": 0.2}, "enter 20"),
        ({"B2": None}, "needs both"),
        ({"A3": "quiz-slope", "B3": "S7001", "C3": 2}, "mark the same answer"),
        ({"C1": "pts"}, "needs a sheet overrides"),
    ],
)
def test_a_faulty_entry_is_named_and_changes_nothing(course, cells, message):
    course.assign("canvas")
    course.grade({ADA: scoring(4)})
    before = (course.marks / "grades.csv").read_bytes()
    course.enter("overrides", **{"A2": "quiz-slope", "B2": "ada", "C2": 1} | cells)
    with pytest.raises(RegressionError, match=message):
        course.grade()
    assert (course.marks / "grades.csv").read_bytes() == before


def test_answers_are_shown_with_their_figures_and_nothing_in_them_runs(course, answered):
    markup = (
        "<script>x</script> <img src=x onerror=x> [a](javascript:x) ![a](https://example.org/a) "
        r"$\text{<img src=x>} \href{javascript:x}{y} \style{color:red}{z}$ $\frac{a}{b}$ $\frac{$"
    )
    shown = [{"image/png": 'iVBOR" onload="x'}, {"image/svg+xml": "<svg><script>x</script></svg>"}]
    shown.append({"text/html": "<script>x</script>", "text/plain": "<a table>"})
    code = {"cell_type": "code", "source": "plot()", "outputs": [{"data": data} for data in shown]}
    course.grade({ADA: answered("A proof.", markup, more=[code])})
    page = (course.marks / "written" / "quiz-advice.html").read_text("utf-8")
    tags = []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.feed(page.partition('<div class="answer">')[2])
    assert not {"script", "a", "svg"} & {tag for tag, _ in tags}
    assert not [
        name for _, given in tags for name in given if name[:2] == "on" or name in ("href", "style")
    ]
    assert [given["src"][:14] for tag, given in tags if tag == "img"] == [
        "data:image/png",
        "data:image/svg",
    ]
    assert ("mfrac", {}) in tags
    assert "&lt;a table&gt;" in page
    assert "A proof." not in page


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[ch01-fit-line.rubric]\na = 1", "marked automatically"),
        ("[ch01-best-weight.rubric]\na = 1", "Did you mean"),
        ("[my-own.rubric]\na = 1", "needs a statement"),
        ("[ch01-best-weights]\npoints = 1", "needs lines such as"),
        ("[ch01-best-weights.rubric]\na = '1'", "needs lines such as"),
        ('[my-own]\nstatement = "$\\beta$"\nrubric = {a = 1}', "single quotes"),
        ('["../a"]\nstatement = "b"\nrubric = {a = 1}', "short id"),
    ],
)
def test_a_faulty_rubric_is_named(tmp_path, text, message):
    (tmp_path / "rubric.toml").write_text(text)
    with pytest.raises(RegressionError, match=message):
        read_rubric(tmp_path / "rubric.toml")
