"""The other routes that the checker makes slips in must themselves be right."""

import numpy as np
import pytest

from solutions.exercises import catalog, check, exercise_data

WORKED = [e for e in catalog() if getattr(e, "workings", None)]


@pytest.mark.parametrize("exercise", WORKED, ids=lambda exercise: exercise.id)
def test_a_working_gives_the_right_answer_and_a_lookalike_does_not(exercise):
    data = exercise_data(exercise.id)
    for working in exercise.workings:
        if exercise.kind == "value":
            assert working(data.copy()) == pytest.approx(exercise.solution, rel=1e-8)
        else:
            assert check(exercise.id, working)
    arguments = (data,) if exercise.kind == "value" else data
    for quantities in exercise.other_quantities:
        for words, value in quantities(*arguments).items():
            assert np.isfinite(value), words
            assert value != pytest.approx(exercise(*arguments), rel=1e-6), words
