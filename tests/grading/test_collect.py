"""Finding submissions and their owners, without running anything."""

import os
import sys

import pytest

from solutions.common.errors import RegressionError
from solutions.exercises import catalog
from solutions.grading.assignment import choose, read_assignment, scored
from solutions.grading.collect import collect
from solutions.grading.handout import hand_out
from solutions.grading.plan import make_plans
from solutions.grading.running import limits
from solutions.grading.student import Student
from tests.grading.course_sites import zipped
from tests.grading.synthetic import Work

NOTEBOOK = b'{"cells": [{"cell_type": "code", "source": ["ch01_fit_line = 1"]}]}'


@pytest.fixture
def plan(tmp_path):
    def make(entries, assignment=None):
        content = entries if isinstance(entries, bytes) else zipped(entries)
        (tmp_path / "class.zip").write_bytes(content)
        return make_plans(collect([tmp_path / "class.zip"], tmp_path / "out"), assignment)[0]

    return make


@pytest.mark.parametrize(
    "owners",
    [
        {"top/alpha.ipynb": "alpha", "top/beta (1).ipynb": "beta", "top/late/gamma.ipynb": "gamma"},
        {"g1/alpha.ipynb": "alpha", "g1/beta.ipynb": "beta", "g2/gamma.ipynb": "gamma"},
        {"alpha/hw.ipynb": "alpha", "beta/Untitled.ipynb": "beta", "gamma/final.ipynb": "gamma"},
        {"alpha/hw/a.ipynb": "alpha", "beta/hw/a.ipynb": "beta"},
        {"alpha.ipynb": "alpha", "late/alpha.ipynb": "alpha"},
        {"Synthetic A_12_assignsubmission_file_/x.ipynb": "Synthetic A"},
        {"synthetica_LATE_1234_5678_hw.ipynb": "synthetica"},
        {"Week 1_s007_attempt_2026-10-12-09-30-00_hw.ipynb": "s007"},
        {"../../alpha.ipynb": "alpha", "/beta.ipynb": "beta", "..\\gamma.IPYNB": "gamma"},
    ],
)
def test_whose_file_it_is(plan, owners):
    assert [p.student.id for p in plan(dict.fromkeys(owners, NOTEBOOK))] == list(owners.values())


@pytest.mark.parametrize(
    ("encoding", "names"),
    [("gbk", ["测试甲", "郑伟"]), ("utf-8", ["测试甲", "试验"]), ("cp437", ["Prüfling", "Tést"])],
)
def test_zip_names_that_do_not_state_their_encoding(plan, encoding, names):
    raw = {
        bytes([65 + i]) * len(n.encode(encoding)): n.encode(encoding) for i, n in enumerate(names)
    }
    content = zipped({f"{key.decode()}.ipynb": NOTEBOOK for key in raw})
    for key, name in raw.items():
        content = content.replace(key + b".ipynb", name + b".ipynb")
    assert [p.student.id for p in plan(content)] == names


@pytest.mark.skipif(sys.platform != "linux", reason="other systems store names as Unicode")
def test_a_folder_with_gbk_names_and_the_output_inside_it(tmp_path):
    for name in (
        os.fsdecode("测试甲.ipynb".encode("gbk")),
        "out/old.ipynb",
        ".ipynb_checkpoints/a.ipynb",
    ):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(NOTEBOOK)
    assert [s.file for s in collect([tmp_path, tmp_path], tmp_path / "out")] == ["测试甲.ipynb"]


def test_what_is_not_a_notebook_gets_a_row_if_it_is_all_that_a_student_sent(plan):
    plans = plan(
        {
            "alpha.zip": zipped({"hw/Untitled.ipynb": NOTEBOOK, "hw/data.csv": "", "hw/a.pdf": ""}),
            "beta.zip": b"PK broken",
            "gamma.pdf": "",
            "delta/photo.jpg": "",
            "epsilon.zip": zipped({}),
            "zeta.ipynb": b'{"cells": [{"cell_type": "code", "source": 3}]}',
            "eta.ipynb": b"[" * 100_000,
            "notes.txt": "",
            "__MACOSX/._alpha.ipynb": "",
        }
    )
    assert {p.student.id: p.submission.fault and p.submission.fault[0] for p in plans} == {
        "alpha": None,
        "beta": "unreadable",
        "gamma": "not a notebook",
        "delta": "not a notebook",
        "epsilon": "empty",
        "zeta": "unreadable",
        "eta": "unreadable",
    }


def test_zip_limits(plan, monkeypatch):
    nested = {"a.ipynb": NOTEBOOK}
    for _ in range(3):
        nested = {"a.zip": zipped(nested)}
    assert "nested" in plan(nested)[0].submission.fault[1]
    entries = {f"{name}.ipynb": NOTEBOOK for name in "abc"}
    monkeypatch.setattr(limits, "ZIP_BYTES", 2 * len(NOTEBOOK))
    assert [bool(p.submission.fault) for p in plan(entries)] == [False, False, True]
    monkeypatch.setattr(limits, "ZIP_ENTRIES", 2)
    with pytest.raises(RegressionError, match="more than 2 entries"):
        plan(entries)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gbk"])
def test_a_notebook_saved_in_another_encoding(plan, encoding):
    content = NOTEBOOK.decode().replace("= 1", "= '收入'").encode(encoding)
    assert plan({"a.ipynb": content})[0].submission.cells == ("ch01_fit_line = '收入'",)


def test_a_notebook_without_metadata_owes_what_the_class_owes_or_else_its_chapter(plan, tmp_path):
    assert plan({"a.ipynb": NOTEBOOK})[0].exercises == catalog(1)
    hand_out(choose(["ch01-fit-line", "ch01-slope-error"]), tmp_path / "handout")
    work = Work(tmp_path / "handout" / "exercises.ipynb", ())
    entries = {"a.ipynb": NOTEBOOK, "b.ipynb": work.content(), "c.ipynb": work.content()}
    work.notebook["metadata"]["regbook"]["exercises"] = [e.id for e in catalog(1)]
    for found in plan(entries | {"greedy.ipynb": work.content()}):
        assert [e.id for e in found.exercises] == ["ch01-fit-line", "ch01-slope-error"]


@pytest.fixture
def handout(quiz, tmp_path):
    roster = [Student("1", "Synthetic Alpha"), Student("12", "测试"), Student("3", "测试乙")]
    hand_out(quiz, tmp_path / "handout", roster)
    paths = {s.id: tmp_path / "handout" / f"quiz-{s.id}.ipynb" for s in roster}
    works = {name: Work(path, scored(quiz.exercises)) for name, path in paths.items()}
    return read_assignment(tmp_path / "handout"), works


@pytest.mark.parametrize(
    ("path", "student"),
    [
        ("quiz-12 (1).ipynb", "12"),
        ("测试乙/quiz-1.ipynb", "3"),
        ("alphasynthetic_555_666_quiz-12.ipynb", "1"),
        ("Untitled.ipynb", "12"),
    ],
)
def test_the_path_decides_whose_data_count_and_else_the_notebook(plan, handout, path, student):
    assignment, works = handout
    found = plan({path: works["12"].without_metadata().content(), "x/y.ipynb": b""}, assignment)[0]
    assert found.student.id == student
    assert found.seeds == next(s.seeds for s in assignment.students if s.id == student)


@pytest.mark.parametrize("with_record", [True, False])
@pytest.mark.parametrize("stripped", [True, False])
@pytest.mark.parametrize(
    "paths",
    [
        ("quiz-1.ipynb", "copier.ipynb"),
        (
            "Synthetic Alpha_3_assignsubmission_file_/quiz-1.ipynb",
            "copier_12_assignsubmission_file_/quiz-1.ipynb",
        ),
    ],
)
def test_a_classmates_notebook_does_not_bring_its_data(plan, handout, with_record, stripped, paths):
    assignment, works = handout
    original = works["1"].content()
    copy = works["1"].without_metadata().content() if stripped else original
    entries = {paths[0]: original, paths[1]: copy}
    owner, copier = plan(entries, assignment if with_record else None)
    assert (owner.student.id, owner.seeds, owner.notes) == ("1", assignment.students[0].seeds, [])
    assert (copier.student.id, copier.seeds) == ("copier", None)
    assert "handed out to 1" in copier.notes[-1]
