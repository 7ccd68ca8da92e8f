"""Finding a slip that no misconception lists."""

import ast
import dataclasses
import gc
import json
import sys
import threading

import numpy as np
import pytest
from scipy import stats

from benchmarks.diagnosis import corpus, run_cell
from solutions import ols
from solutions.common.errors import RegressionError
from solutions.exercises import check, exercise_data, registry
from solutions.exercises.checking import check_and_explain
from solutions.exercises.diagnosis import damage, for_grading, search
from solutions.exercises.diagnosis.catalogue import SLIPS
from solutions.exercises.diagnosis.limits import clock, quietly
from solutions.exercises.diagnosis.programs import Program
from solutions.exercises.diagnosis.recovering import recover
from solutions.exercises.judging import answer_name, judge
from solutions.exercises.running import run_function
from solutions.exercises.standalone_checks import require, seal, unseal
from solutions.grading.assignment import load_own
from tests.exercises import demo

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")

ERRORS, WATSON = "ch02-standard-errors", "ch06-durbin-watson"
RIGHT = """\
def f(X, y):
    n, p = X.shape
    G = np.linalg.inv(X.T @ X)
    e = y - X @ G @ X.T @ y
    s2 = np.sum(e**2) / (n - p)
    return np.sqrt(s2 * np.diag(G))
"""
NO_SQUARE = "def f(e):\n    return np.sum(np.diff(e)) ** 2 / np.sum(e**2)\n"


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    """What is found must not depend on the speed of the machine that runs the tests."""
    monkeypatch.setattr(search, "SECONDS", 20)


@pytest.fixture
def hasty(monkeypatch):
    monkeypatch.setattr(search, "SECONDS", 0.4)


def checked(exercise_id, code, source=True):
    return check(exercise_id, run_cell(code, source=source)["f"])


def from_the_corpus(number):
    entry = corpus("tuning")[number]
    return check(entry["id"], run_cell(entry["code"])[answer_name(entry["id"])])


@pytest.mark.parametrize(
    ("right", "wrong", "slip", "line"),
    [
        ("np.linalg.inv(X.T @ X)", "(X.T @ X) ** -1", "entrywise inverse", 3),
        ("(n - p)", "n - p", "brackets", 5),
        ("(n - p)", "(n - p - 1)", "wrong divisor", 5),
        ("np.sum(e**2)", "np.sum(e) ** 2", "square of a sum", 5),
        ("np.sum(e**2)", "np.mean(e**2)", "sum or mean", 5),
        ("n, p = X.shape", "p, n = X.shape", "swapped", 2),
        ("y - X @ G", "y + X @ G", "wrong sign", 4),
        ("np.sqrt(s2 * np.diag(G))", "np.round(np.sqrt(s2 * np.diag(G)), 4)", "rounded", 6),
    ],
)
def test_a_repair_points_at_the_line_and_keeps_the_fix_to_itself(right, wrong, slip, line):
    result = checked(ERRORS, RIGHT.replace(right, wrong))
    assert (result.status, result.misconception, result.diagnosis) == ("wrong", None, slip)
    assert result.message.startswith(f"Line {line}, ")
    assert "?" in result.message
    assert f"`{right}`" not in result.message


def test_a_best_score_that_is_never_updated():
    assert from_the_corpus(212).diagnosis == "never updated"


def test_two_slips_are_both_found():
    code = RIGHT.replace("np.sum(e**2)", "np.sum(e)").replace("(n - p)", "(n - 1)")
    result = checked(ERRORS, code)
    assert set(result.diagnosis.split("; ")) == {"missing square", "wrong divisor"}


@pytest.mark.parametrize("source", [True, False])
def test_a_notebook_variable_is_named(source):
    code = "old = np.arange(20.0)\ndef f(e):\n    return np.sum(np.diff(old) ** 2) / (old @ old)\n"
    result = checked(WATSON, code, source)
    assert result.diagnosis == "notebook variable"
    assert "`old`" in result.message


def test_without_source_the_reference_is_damaged_and_not_quoted():
    result = checked(WATSON, NO_SQUARE, source=False)
    assert result.diagnosis == "square of a sum"
    assert "Line" not in result.message
    assert "diff" not in result.message


def test_a_slip_in_a_helper_and_in_a_real_notebook_cell():
    from IPython.core.interactiveshell import InteractiveShell
    from traitlets.config import Config

    main = sys.modules["__main__"]
    shell = InteractiveShell(config=Config({"HistoryManager": {"enabled": False}}))
    sys.modules["__main__"] = main
    shell.run_cell("import numpy as np\n\ndef squares(v):\n    return np.sum(v) ** 2")
    shell.run_cell("def f(e):\n    return squares(np.diff(e)) / squares(e)")
    assert check(WATSON, shell.user_ns["f"]).message.startswith("Line 4, `np.sum(v) ** 2`")


def test_a_wrong_ddof_is_not_taken_for_rounding_nor_the_reverse():
    patients = exercise_data("ch02-standardised")
    slope = ols("target ~ bmi + bp + age", patients).params["bmi"]
    mixed = slope * patients["bmi"].std() / np.std(patients["target"])
    for answer in (mixed, float(f"{mixed:.4g}")):
        result = check("ch02-standardised", answer)
        assert result.diagnosis == "divisor of a variance"
        assert "round" not in result.message
    right = slope * patients["bmi"].std() / patients["target"].std()
    assert check("ch02-standardised", round(right, 2)).diagnosis == "rounded"


def test_a_quantile_from_a_table_is_solved_for():
    right = registry.find("ch01-one-occupation").solution
    result = check("ch01-one-occupation", right / stats.t.ppf(0.975, 23) * 2.5)
    assert "2.5 for the quantile" in result.message


def test_an_optimisers_result_is_told_the_tolerance(hasty):
    result = checked("ch01-fit-line", "f = lambda x, y: np.polyfit(x, y, 1)[::-1] * 1.00002", False)
    assert result.diagnosis == "imprecise"
    assert "1 part in 1,000,000" in result.message
    assert "too" not in result.message


def test_an_arbitrary_number_gets_no_diagnosis(hasty):
    right = registry.find("ch14-percent").solution
    for factor in np.random.default_rng(0).uniform(0.5, 2, 4):
        assert check("ch14-percent", right * factor).diagnosis is None


def test_otherwise_parts_are_named_and_a_small_problem_is_shown(hasty):
    code = "f = lambda x, y: (np.sin(y[0]), np.polyfit(x, y, 1)[0])"
    result = checked("ch01-fit-line", code, source=False)
    assert result.diagnosis is None
    assert "the intercept is too" in result.message
    assert "You have the slope right" in result.message
    call = result.message.split("and run `")[1].split("`")[0]
    x, y = (run_cell(call)[name] for name in "xy")
    slope, intercept = np.polyfit(x, y, 1)
    assert len(x) < 6
    assert f"gives ({np.sin(y[0]):.5g}, {slope:.5g})" in result.message
    assert f"right result is ({intercept:.5g}, {slope:.5g})" in result.message


@pytest.mark.parametrize("problem", [0, 7, "tiny", 1.5])
def test_a_problem_that_does_not_exist(problem):
    with pytest.raises(RegressionError, match="has 6 problems"):
        exercise_data("ch01-fit-line", problem=problem)


def test_a_function_that_would_hang_on_the_small_problem_is_not_run_on_it(hasty):
    code = "def f(X, y):\n    while 5 < len(y) < 12 and len(y) > X.shape[1] + 1: pass\n"
    result = checked(ERRORS, code + "    return np.sin(y @ X)\n")
    assert 6 <= len(exercise_data(ERRORS, problem="small")[1]) < 12
    assert "To debug it" in result.message
    assert "small" not in result.message.split("To debug it")[1]


def test_an_error_gives_its_line(hasty):
    result = checked(WATSON, "def f(e):\n    d = 1\n    return {}[d]\n")
    assert result.status == "error"
    assert "KeyError: 1, at line 3, `return {}[d]`" in result.message


@pytest.mark.parametrize(
    "body",
    [
        "while True:\n        try: pass\n        except BaseException: pass",
        "return sum(1 for _ in iter(int, 1))",
        "return f(e)",
        "k = 2\n    for _ in range(100):\n        k *= k",
        "return 9 ** 9 ** 9",
        "return np.eye(10**5)",
        "return [0] * 10**10",
        "return sum(range(10**12))",
        "return np.linalg.lstsq(np.full((3, 3), np.inf), e[:3])",
        "return np.polyfit(0 * e, e, 1)",
    ],
)
def test_edited_code_is_stopped_in_silence(body, capfd):
    source = recover(run_cell(f"def f(e):\n    {body}\n")["f"])
    with quietly():
        output = Program(source, clock() + 60).runner()([np.ones(5)])
    assert output["error"] in ("OverBudget", "FloatingPointError", "RecursionError")
    assert capfd.readouterr() == ("", "")


def test_the_search_neither_prints_nor_changes_the_students_variables(capfd):
    notebook = run_cell(
        "calls = []\ndef f(e):\n    calls.append(1)\n    print('hello')\n"
        "    return np.sum(np.diff(e)) ** 2 / np.sum(e**2)\n"
    )
    streams, names = (sys.stdout, sys.stderr), set(notebook)
    assert check(WATSON, notebook["f"]).diagnosis == "square of a sum"
    problems = len(registry.find(WATSON).key(0).problems)
    assert (len(notebook["calls"]), set(notebook)) == (problems, names)
    assert capfd.readouterr() == ("hello\n" * problems, "")
    assert ((sys.stdout, sys.stderr), gc.isenabled()) == (streams, True)


def test_code_that_writes_a_file_is_not_edited(tmp_path):
    path = tmp_path / "log"
    code = NO_SQUARE.replace(":\n", f":\n    with open({str(path)!r}, 'a') as o: o.write('x')\n")
    assert checked(WATSON, code).diagnosis == "square of a sum"
    assert path.read_text() == "x" * len(registry.find(WATSON).key(0).problems)


def test_it_works_off_the_main_thread():
    results = []
    thread = threading.Thread(target=lambda: results.append(checked(WATSON, NO_SQUARE)))
    thread.start()
    thread.join()
    assert results[0].diagnosis == "square of a sum"


def test_an_instructors_exercise_with_its_source_and_sealed(tmp_path):
    (tmp_path / "own.py").write_text(demo.SOURCE, "utf-8")
    line, slope, *_ = load_own(tmp_path / "own.py")
    homes = exercise_data(slope.id)
    answer = homes["income"].cov(homes["foodexp"]) / homes["income"].std()
    assert check(slope.id, answer).diagnosis == "variance or standard deviation"
    code = "def demo_fit_line(x, y):\n    b = np.polyfit(x, y, 1)[0]\n"
    notebook = run_cell(code + "    return y.mean() + b * x.mean(), b\n")
    with pytest.raises(AssertionError, match=r"Line 3, .*A sign is wrong"):
        require(line.id, notebook, seal(line, 0))

    key = line.key(2**50 + 1)
    outcome = run_function(notebook[line.name], key.problems)
    asked = for_grading.question(key, outcome, judge(key, outcome))
    assert unseal(asked["sealed"]).key(0).expected == line.key(0).expected
    assert for_grading.reply(asked, notebook)["name"] == "wrong sign"


def test_grading_gets_a_diagnosis_and_gives_away_nothing():
    seed = 2**50 + 12345
    key = registry.find(WATSON).key(seed)
    answer = run_cell(NO_SQUARE)["f"]
    outcome = run_function(answer, key.problems)
    verdict = judge(key, outcome)
    asked = json.dumps(for_grading.question(key, outcome, verdict))
    assert not any(repr(secret) in asked for secret in (seed, *key.expected))

    replied = for_grading.reply(json.loads(asked), {key.name: answer})
    result = for_grading.explained(key, outcome, verdict, json.loads(json.dumps(replied)))
    assert (result.status, result.diagnosis) == ("wrong", "square of a sum")
    assert result.message.startswith("Line 2")
    assert for_grading.reply(json.loads(asked), {key.name: lambda e: 1.5}) is None
    for bad in (None, [], {"name": "<b>", "message": "x"}, {"name": ["x"], "message": 1}):
        result = for_grading.explained(key, outcome, verdict, bad)
        assert (result.status, result.diagnosis) == ("wrong", "square of a sum")


@pytest.mark.parametrize("slip", SLIPS.values(), ids=list(SLIPS))
def test_a_message_asks_and_its_rules_parse(slip):
    assert "?" in slip.message
    for rule in filter(None, slip.rules.split(";")):
        wrong, right = (ast.parse(s.strip()) for s in rule.replace("<->", "->").split("->"))
        assert ast.dump(wrong) != ast.dump(right)


def test_a_pair_of_edits_that_only_approximates_is_no_diagnosis():
    # A huge column of ones makes the penalty on the intercept negligible.
    assert "intercept is penalised" in from_the_corpus(90).message


# The names follow from each answer's recorded slip.
@pytest.mark.parametrize(
    ("number", "slip"),
    [
        (7, "brackets"),
        (9, "wrong axis"),
        (35, "fixed number"),
        (60, "entrywise product"),
        (65, "direction of a loop"),
        (69, "rows as variables"),
        (80, "broadcasting"),
        (102, "transpose"),
        (118, "missing predictor; units"),
        (128, "caret"),
    ],
)
def test_a_sample_of_the_corpus(number, slip):
    assert from_the_corpus(number).diagnosis == slip


def test_a_value_that_unlike_slips_explain_gets_their_steps_and_no_name():
    # A slope too many for one group is a slope too few for the other.
    result = from_the_corpus(16)
    assert result.diagnosis is None
    assert "blue collar prestige or in the fitted white collar prestige" in result.message


def test_a_slip_that_fits_several_steps_is_not_pinned_on_one():
    result = from_the_corpus(99)
    assert result.diagnosis == "factor of two"
    assert "in the number of observations or in " in result.message


def test_a_value_is_not_explained_by_a_rearrangement_that_the_method_lacks(monkeypatch):
    # Restrictions on the wrong coefficients happen to equal the right ones on a reversed vector.
    monkeypatch.setattr(search, "SECONDS", 3)
    assert from_the_corpus(161).diagnosis is None


def test_unlike_repairs_on_two_lines_get_both_lines_and_no_name():
    result = from_the_corpus(150)
    assert result.diagnosis is None
    assert "Line 6, " in result.message
    assert "or line 7, " in result.message


def test_a_slip_with_no_place_in_code_that_was_searched_is_not_named(monkeypatch):
    # The fault is in which cells are divided by 100, and not in the units.
    monkeypatch.setattr(search, "SECONDS", 3)
    assert from_the_corpus(115).diagnosis is None


def test_a_literal_divisor_is_a_constant_and_not_a_count():
    assert from_the_corpus(95).diagnosis == "wrong constant"


def test_of_two_slips_in_a_value_a_plain_last_step_is_preferred():
    assert from_the_corpus(121).diagnosis == "logarithm; complement"


@pytest.mark.parametrize(
    ("number", "false"),
    [
        (235, "one number or many"),  # any(x) is 1, which turns n - p into n - 1.
        (179, "factor of two"),  # 3 is taken away twice.
        (227, "wrong column"),  # Dropping any other column keeps the response.
        (124, "wrong variable"),  # Two edits on one line rebuild the formula.
        (89, "brackets"),
        (216, "look here first"),  # The line that can be mended is after the slip.
    ],
)
def test_what_only_stands_in_for_an_unlisted_slip_is_not_said(number, false, monkeypatch):
    routes = search.routes
    monkeypatch.setattr(search, "SECONDS", 1.2)
    monkeypatch.setattr(search, "routes", lambda *a: (r for r in routes(*a) if not r.misconception))
    monkeypatch.setattr(damage, "_looked_up", lambda *_: {})
    entry = corpus("tuning")[number]
    exercise, answer = registry.find(entry["id"]), run_cell(entry["code"])[answer_name(entry["id"])]
    result = check_and_explain(exercise, dataclasses.replace(exercise.key(0), rivals=[]), answer, 0)
    assert result.status == "wrong"
    assert false not in f"{result.diagnosis} {result.message}"
