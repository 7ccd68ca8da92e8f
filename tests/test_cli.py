"""The regbook command, as a user runs it."""

import csv
import os
import signal
import subprocess
import sys
import warnings
from pathlib import Path

import pytest

from solutions import cli
from solutions.grading.assignment import choose, read_assignment, scored
from tests.grading.synthetic import Work

QUIZ = str(Path(__file__).parent / "grading" / "quiz.py")


@pytest.fixture
def regbook(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(signal, "signal", lambda *_: None)
    monkeypatch.setattr(warnings, "formatwarning", warnings.formatwarning)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["regbook", *arguments])
        with pytest.raises(SystemExit) as stopped:
            cli.main()
        return stopped.value.code, *capsys.readouterr()

    return run


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("assign 99 -o out", "no chapter 99"),
        ("assign ch01-fit-lime -o out", "Did you mean 'ch01-fit-line'"),
        ("assign 1", "--output"),
        ("assign 1 -o out --format word", "nbgrader"),
        ("assign 1 -o out --roster none.csv", "none.csv"),
        ("assign 1 -o out --roster file --format otter", "--roster"),
        ("assign none.py -o out", "none.py"),
        ("assign 1 -o file", "file"),
        ("grade nowhere -o out", "nowhere does not exist"),
        ("grade empty -o out", "no notebooks"),
        ("grade broken.zip -o out", "not a zip"),
        ("grade file -o out", "not a notebook"),
        ("grade empty -o out --assignment empty", "assignment.json"),
        ("grade empty -o out --assignment file", "damaged"),
        ("grade empty -o out --timeout nan", "--timeout"),
        ("grade empty -o out --jobs 0", "--jobs"),
        ("grade empty -o out --seed -1", "--seed"),
        ("grade empty -o out --late-penalty 120", "--late-penalty"),
        ("grade empty -o out --due tomorrow", "--due"),
        ("grade empty -o out --roster file", "needs a column"),
        ("assign 1 -o out --one-handout", "--roster"),
        ("assign 1 -o out --secret", "cannot be secret"),
        ("assign 1 -o out --rubric file", "not TOML"),
        ("exam ch01-fit-line -o out", "code must be run"),
        ("exam 1 -o out --versions 0", "--versions"),
        ("notebooks file", "file"),
        ("report none.csv y~x", "none.csv"),
        ("frobnicate", "frobnicate"),
    ],
)
def test_bad_input_is_one_line(regbook, tmp_path, command, cause):
    (tmp_path / "empty").mkdir()
    (tmp_path / "file").write_text("text")
    (tmp_path / "broken.zip").write_text("text")
    status, out, error = regbook(*command.split())
    assert status in (1, 2)
    assert (out, error.count("\n")) == ("", 1)
    assert cause in error
    assert not (tmp_path / "out").exists()


def test_a_roster_in_a_doubtful_encoding_names_the_option(regbook, tmp_path):
    (tmp_path / "roster.csv").write_bytes("id,name\n007,测试甲\n008,Synthétic\n".encode("gbk"))
    command = "assign", QUIZ, "--roster", "roster.csv", "-o", "out"
    assert "--encoding " in regbook(*command)[2]
    assert regbook(*command, "--encoding", "gbk")[0] == 0
    assert read_assignment(tmp_path / "out").students[0].name == "测试甲"


def test_help_version_and_notebooks(regbook, tmp_path):
    assert regbook("--version")[1].startswith("regbook 1.")
    assert all(name in regbook()[1] for name in ("report", "assign", "grade", "notebooks"))
    assert regbook("notebooks", "course")[0] == 0
    assert (tmp_path / "course" / "01-simple-regression.ipynb").exists()


def test_help_imports_nothing_heavy():
    code = "import sys, solutions.cli; print({'numpy', 'pandas'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


@pytest.mark.parametrize("streams", ["", "utf-8"])
def test_assign_and_grade_in_chinese_under_an_ascii_locale(tmp_path, streams):
    def run(*arguments):
        ascii_only = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
        ascii_only["PYTHONIOENCODING"] = streams
        command = [sys.executable, "-m", "solutions", *arguments]
        return subprocess.run(
            command, cwd=tmp_path, env=os.environ | ascii_only, capture_output=True
        )

    (tmp_path / "名单.csv").write_text("姓名\n测试甲\n测试乙\n", "utf-8")
    done = run("assign", QUIZ, "--roster", "名单.csv", "--name", "作业", "-o", "发放")
    assert (done.returncode, done.stderr) == (0, b"")
    assert "发放" in done.stdout.decode()
    student = read_assignment(tmp_path / "发放").students[0]
    work = Work(
        tmp_path / "发放" / "作业-测试甲.ipynb", scored(choose([QUIZ]).exercises), student.seeds
    )
    work.add("print('收入'); open('数据.txt', 'w').write('收入')").solve()
    work.save(tmp_path / "收回" / "作业-测试甲.ipynb")

    refused = run("grade", "收回", "-o", "成绩")
    assert (refused.returncode, refused.stderr.count(b"\n")) == (1, 1)
    assert b"--exercises" in refused.stderr
    done = run("grade", "收回", "--assignment", "发放", "-o", "成绩")
    assert (done.returncode, done.stderr) == (0, b"")
    with (tmp_path / "成绩" / "grades.csv").open(encoding="utf-8-sig") as file:
        (row,) = csv.DictReader(file)
    assert (row["student"], row["score"], row["notes"]) == ("测试甲", "4", "")
    assert "离散程度" in (tmp_path / "成绩" / "feedback" / "测试甲.html").read_text("utf-8")
    assert "测试乙" in (tmp_path / "成绩" / "class.html").read_text("utf-8")
