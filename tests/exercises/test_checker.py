"""The checker, on the manual's example exercises."""

import json
from decimal import Decimal
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import solutions
from solutions.common.errors import RegressionError
from solutions.exercises import catalog, check, exercise_data, hint, registry, show_solution
from solutions.exercises.authoring import value
from solutions.exercises.compare import Tolerance, difference
from solutions.exercises.plain_values import pack, to_plain, unpack
from solutions.exercises.source import solution_source, stub
from solutions.grading.assignment import load_own
from tests.exercises import demo, standard

LINE, SLOPE = "demo-fit-line", "demo-food-slope"


def load(folder, source):
    (folder / "own.py").write_text(source + "\n", "utf-8")
    return load_own(folder / "own.py")


@pytest.fixture(scope="module", autouse=True)
def examples(tmp_path_factory):
    return load(tmp_path_factory.mktemp("demo"), demo.SOURCE)


def line(x, y):
    return np.polyfit(x, y, 1)[::-1]


def slope(seed=0):
    homes = exercise_data(SLOPE, seed=seed)
    return line(homes["income"], homes["foodexp"])[1]


class Agreeable(float):
    def __eq__(self, other):
        return True

    __hash__ = None


def test_the_manuals_examples_meet_the_standard(examples):
    assert [e.kind for e in examples] == ["function", "value", "choice", "mistake", "derivation"]
    for exercise in examples[:-1]:
        standard.assert_answers_are_told_apart(exercise)
        standard.assert_shown_solution_passes(exercise)
        standard.assert_untouched_cells_run(exercise)
    standard.assert_cells_are_clean(examples)


@pytest.mark.parametrize(
    "form", [list, tuple, pd.Series, pd.DataFrame, pd.array, lambda b: b[:, None], lambda b: b + 0j]
)
def test_any_container_of_the_right_values_passes(form):
    assert check(LINE, lambda x, y: form(line(x, y)))


@pytest.mark.parametrize(
    "form", [np.float32, np.array, Decimal, pd.Series, lambda b: [[b]], lambda b: (b,)]
)
def test_any_type_of_the_right_number_passes(form):
    assert check(SLOPE, form(slope()))


@pytest.mark.parametrize(
    "answer",
    [np.nan, np.inf, None, np.array([]), {}, "0.5", Agreeable(-7), object(), pd.NA, 10**400, 1j],
    ids=lambda answer: type(answer).__name__,
)
def test_nonsense_does_not_pass(answer):
    for exercise_id in (SLOPE, "demo-read-residuals", "demo-error-variance", LINE):
        assert not check(exercise_id, answer)
    assert check(LINE, lambda x, y: answer).status == "wrong"
    assert check(LINE, lambda x, y: (answer, answer)).status == "wrong"


def test_nothing_broadcasts_or_hides_behind_a_mask():
    assert difference(1.0, [1.0, 1.0], Tolerance())
    assert not check(SLOPE, [slope()] * 2)
    assert not check(LINE, lambda x, y: np.ma.masked_all(2))


def test_changing_the_inputs_changes_nothing_else():
    def vandal(x, y, result):
        answer = result(x, y)
        x[:], y[:] = np.arange(len(x)), 0
        return answer

    assert not check(LINE, lambda x, y: vandal(x, y, lambda *_: (0, 0)))
    assert check(LINE, lambda x, y: vandal(x, y, line))
    before = slope()
    homes = exercise_data(SLOPE)
    homes.iloc[:] = 0
    assert slope() == before


def test_a_memorised_result_fails():
    remembered = line(*exercise_data(LINE))
    assert "passes 1 of 5" in check(LINE, lambda x, y: remembered).message
    assert not check(SLOPE, slope(0), seed=1)
    assert check(SLOPE, slope(1), seed=1)


@pytest.mark.parametrize(
    ("answer", "status", "words"),
    [
        (lambda x, y: line(x, y)[1], "wrong", "a single number, but it should be a tuple of 2"),
        (lambda x, y: -line(x, y), "wrong", "wrong sign"),
        (lambda x, y: 2 * line(x, y), "wrong", "factor of 2"),
        (lambda x, y: 1.37 * line(x, y), "wrong", "1.37 times"),
        (lambda x, y: line(x, y) + (len(x) == 3), "wrong", "only three points (x of length 3"),
        (lambda x, y: line(y, x) + 0 * x[5], "wrong", "You regressed x on y"),
        (lambda x, y: None, "wrong", "`return`"),
        (lambda x, y: x[99], "error", "IndexError"),
        (lambda x, y: __import__("sys").exit(), "error", "SystemExit"),
        (lambda x: x, "error", "TypeError"),
        ((1.0, 2.0), "wrong", "without calling it"),
        (..., "not attempted", "demo_fit_line"),
    ],
)
def test_a_wrong_function_is_told_what_differs(answer, status, words):
    result = check(LINE, answer)
    assert result.status == status
    assert words in result.message


@pytest.mark.parametrize(
    ("got", "expected", "words"),
    [
        ([[1, 3], [2, 4]], [[1.0, 2.0], [3.0, 4.0]], "transpose"),
        ([3, 1, 2], [1.0, 2.0, 3.0], "wrong order"),
        ([2, 3, 5], [1.0, 2.0, 4.0], "same amount"),
        ([1, 2, 9], [1.0, 2.0, 4.0], "1 of 3 entries, first at [2]"),
        (9, 3.0, "square of"),
        (["a"], {"a", "b"}, "too few"),
        (["B", "a"], {"a", "b"}, None),
        ({"a": 1, "b": 5}, {"b": 2.5, "a": 1.0}, "entry 'b'"),
        ([np.nan, 1], [np.nan, 1.0], None),
        ([1e-15], 0.0, None),
        ((1e6, 0.4), (1e6, 0.4001), "item 2"),
    ],
)
def test_differences(got, expected, words):
    said = difference(to_plain(got), to_plain(expected), Tolerance())
    assert said is None if words is None else words in said


def test_the_rounding_rule():
    four = Tolerance(digits=4)
    assert [difference(x, 0.123456, four) for x in (0.1235, 0.1234, 0.12346)] == [None] * 3
    assert "4 significant digits" in difference(0.123, 0.123456, four)
    assert difference(12346, 12345, four)


def test_options_in_any_spelling():
    assert all(check("demo-read-residuals", a) for a in ("b", " B", "(b)", ["b"], np.str_("b")))
    assert all(check("demo-error-variance", a) for a in (2, 2.0, "2", "Step 2", np.int64(2)))
    for hedge in ("abc", ["a", "b"], 2, {"other": "b"}):
        assert '"a" to "c"' in check("demo-read-residuals", hedge).message


def test_leaving_the_work_to_a_library_is_flagged():
    from sklearn.linear_model import LinearRegression as Hidden
    from statsmodels.regression.linear_model import OLS

    def by_sklearn(x, y):
        model = Hidden().fit(x[:, None], y)
        return model.intercept_, model.coef_[0]

    for library, answer in {
        "solutions": lambda x, y: solutions.ols_xy(x, y).params,
        "statsmodels": lambda x, y: OLS(y, np.c_[x**0, x]).fit().params,
        "sklearn": by_sklearn,
    }.items():
        result = check(LINE, answer)
        assert (result.status, result.flagged) == ("wrong", True)
        assert library in result.message

    def only_imports(x, y):
        import statsmodels.tsa.filters.hp_filter  # noqa: F401

        return line(x, y)

    assert check(LINE, only_imports)


def test_loading_data_and_using_scipy_are_not_flagged():
    def honest(x, y):
        from scipy import stats

        solutions.datasets.load("engel")
        exercise_data(SLOPE, seed=4321)
        fit = stats.linregress(x, y)
        return fit.intercept, fit.slope

    assert check(LINE, honest)


def test_a_number_for_the_books_data_or_in_quotes_is_told_so():
    result = check(SLOPE, slope(0), seed=1)
    assert (result.status, result.misconception) == ("wrong", "uses the book's data")
    assert "quotes" in check(SLOPE, str(slope())).message


@pytest.mark.parametrize(
    ("call", "held", "warned"),
    [
        ("check('demo-fit-line', line)", {"demo_fit_line": print}, True),
        ("check('demo-fit-line', line)", {"demo_fit_line": line}, False),
        ("check('demo-read-residuals', 'b')", {"demo_read_residuals": ...}, True),
        ("check('demo-read-residuals', 'b')", {"demo_read_residuals": "B"}, False),
        ("check('demo-read-residuals', 'b')", {}, False),
    ],
)
def test_a_right_answer_that_grading_would_not_find_gets_a_warning(call, held, warned):
    result = eval(call, {"check": check, "line": line, **held})
    assert (result.status, "is marked" in result.message) == ("correct", warned)


def test_exit_in_an_answer_does_not_end_the_notebook(monkeypatch):
    from IPython.core.autocall import ZMQExitAutocall

    ended = []
    shell = SimpleNamespace(ask_exit=lambda: ended.append(True))
    monkeypatch.setattr("IPython.get_ipython", lambda: shell)
    leave = ZMQExitAutocall(shell)
    result = check(LINE, lambda x, y: leave())
    assert (result.status, ended) == ("error", [])
    assert "exit() was called" in result.message
    leave()
    assert ended


def test_results_show_as_text_and_as_escaped_html():
    def crash(x, y):
        raise ValueError("<b>收入")

    result = check(LINE, crash)
    assert repr(result).startswith("demo-fit-line: error. On a random problem")
    assert "&lt;b&gt;收入" in result._repr_html_()


def test_hints_solutions_and_bad_requests():
    assert hint(LINE, 2) == "**Hint 2 of 2.** The line passes through the point of means."
    assert "derivative" in show_solution("demo-residual-sum")
    for call, message in [
        (lambda: hint(LINE, 3), "2 hints"),
        (lambda: check("ch01-fit-lime", 1), "Did you mean 'ch01-fit-line'"),
        (lambda: check(line, LINE), "id comes first"),
        (lambda: check(LINE, line, seed=-1), "seed"),
        (lambda: check("demo-residual-sum", 1), "not scored"),
        (lambda: exercise_data("demo-read-residuals"), "no data"),
        (lambda: catalog(99), "no chapter 99"),
    ]:
        with pytest.raises(RegressionError, match=message):
            call()


def test_a_draw_that_hides_a_misconception_is_replaced():
    texts = {"title": "", "statement": "", "hints": [], "explanation": ""}
    double = value("demo-double", data=lambda rng: int(rng.integers(4)), **texts)(lambda k: 2 * k)
    double.misconception("Squared.")(lambda k: k * k)
    registry.add([double])
    assert {exercise_data("demo-double", seed=seed) for seed in range(30)} == {1, 3}
    double.misconception("The same.")(lambda k: k + k)
    with pytest.raises(RegressionError, match="give the same result"):
        check("demo-double", 2)


def test_arguments_survive_json():
    frame = pd.DataFrame(
        {
            "收入": [0.1, np.nan],
            "n": [1, 2],
            "text": ["a", None],
            "level": pd.Categorical(["hi", "lo"], ["lo", "hi"], ordered=True),
            "flag": [True, False],
        },
        index=["x", "y"],
    )
    arguments = frame, frame["n"], np.empty((0, 3)), np.array(["a", "bc"]), {1: (2.5, None)}
    copy = unpack(json.loads(json.dumps(pack(arguments))))
    pd.testing.assert_frame_equal(copy[0], frame)
    pd.testing.assert_series_equal(copy[1], frame["n"])
    assert (copy[2].shape, copy[3].tolist(), copy[4]) == ((0, 3), ["a", "bc"], {1: (2.5, None)})


def test_the_shown_solution_brings_its_helpers_and_drops_annotations(tmp_path):
    (exercise,) = load(
        tmp_path,
        '''
import math
import numpy as np
from solutions.common.arrays import Array
from solutions.exercises.authoring import function

SCALE: float = 2.0

def centred(x: Array, by: float = 1.0) -> Array:
    return by * (x - np.mean(x))

@function("demo-scale", title="", statement="", hints=[], explanation="",
          problem=lambda rng: rng.normal(size=math.isqrt(9)))
def scale(
    x: Array, how: str = "twice"
) -> Array:
    """Return σ: see (a)."""
    # Why.
    result: Array = SCALE * centred(x)
    return result
''',
    )
    assert stub(exercise).splitlines()[:2] == [
        'def demo_scale(x, how="twice"):',
        '    """Return σ: see (a)."""',
    ]
    assert solution_source(exercise) == (
        "import numpy as np\n\n\nSCALE = 2.0\n\n\n"
        "def centred(x, by=1.0):\n    return by * (x - np.mean(x))\n\n\n"
        'def demo_scale(x, how="twice"):\n    """Return σ: see (a)."""\n'
        "    # Why.\n    result = SCALE * centred(x)\n    return result"
    )
