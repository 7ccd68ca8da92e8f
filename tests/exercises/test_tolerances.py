"""What a statement promises about precision is what the checker accepts."""

import re

import numpy as np
import pytest

from solutions import ols
from solutions.exercises import catalog, check, exercise_data, registry
from solutions.exercises.cells import exercise_cells

PRINTED = [e for e in catalog() if e.kind == "value" and e.summary_routes]


@pytest.mark.parametrize("seed", range(8))
def test_a_t_statistic_from_the_printed_summary_passes(seed):
    summary = str(ols("ge ~ crsp", exercise_data("ch01-market-slope", seed=seed)).summary())
    slope, se = map(float, re.search(r"^crsp +(\S+) +(\S+)", summary, re.M).groups())
    assert check("ch01-market-slope", float(f"{(slope - 1) / se:.4g}"), seed=seed)
    assert not check("ch01-market-slope", (slope + 0.003 - 1) / se, seed=seed)


@pytest.mark.parametrize("exercise", PRINTED, ids=lambda exercise: exercise.id)
def test_a_route_through_printed_figures_is_right_and_passes(exercise):
    data = exercise_data(exercise.id)
    for route in exercise.summary_routes:
        assert route(data, float) == pytest.approx(exercise.solution, rel=1e-8)
        assert check(exercise.id, route(data, lambda figure: float(f"{figure:.4g}")))


@pytest.mark.parametrize(
    ("name", "words"),
    [("ch01-fit-line", "1 part in 1,000,000"), ("ch08-huber-centre", "1 part in 100,000")],
)
def test_a_statement_gives_its_tolerance(name, words):
    assert f"right to {words}." in exercise_cells([registry.find(name)])[2].source


def test_a_percentage_with_spaces_round_it_must_be_read():
    def misreads(cells):
        bare = [float(c.replace("%", "").replace(".", "").replace(",", ".")) for c in cells]
        return np.where([c.endswith("%") for c in cells], np.divide(bare, 100), bare)

    assert not check("ch14-read-numbers", misreads)
