"""The checker's own slips, made in every reference: those that change its meaning must fail.

An edit changes the meaning if it changes a result on the problems of other seeds. So this shows
that the public problems are as strict as any, and cannot see a case that no problem ever holds.
"""

import ast

import numpy as np
import pytest

from solutions.exercises import catalog, registry
from solutions.exercises.compare import Tolerance
from solutions.exercises.diagnosis.edits import Editor
from solutions.exercises.diagnosis.findings import Target
from solutions.exercises.diagnosis.limits import quietly
from solutions.exercises.diagnosis.programs import Program
from solutions.exercises.diagnosis.recovering import recover
from solutions.exercises.plain_values import unpack

LIKELY = 2.3
# These take long to run, so they meet the likeliest slips only.
ITERATING = {"ch08-huber-centre", "ch10-forward", "ch10-honest-folds", "ch17-randomisation-test"}


def every(kind):
    exercises = [exercise for exercise in catalog() if exercise.kind == kind]
    return pytest.mark.parametrize("exercise", exercises, ids=lambda exercise: exercise.id)


def problems(exercise, seeds, tolerance=None):
    return [
        (unpack(problem), Target(right, tolerance or key.tolerance))
        for key in map(exercise.key, seeds)
        for problem, right in zip(key.problems, key.expected, strict=True)
    ]


def survivors(exercise, marked, others):
    """The slips that pass the ``marked`` problems and fail one of the ``others``."""
    program = Program(recover(exercise.reference, trusted=True), np.inf)
    with quietly():
        editor = Editor(program, program.trace(marked[0][0]), backwards=True)
        edits = editor.between(0, 1.2 if exercise.id in ITERATING else LIKELY)
        assert len(edits) > 10
        return [
            f"{edit.slip.name}: {ast.unparse(edit.site)}"
            for edit, run in zip(edits, program.variants(e.swaps for e in edits), strict=True)
            if all(right.met(run(arguments)) for arguments, right in marked)
            and not all(right.met(run(arguments)) for arguments, right in others)
        ]


@pytest.mark.slow
@every("function")
def test_the_public_problems_catch_each_slip_in_a_function(exercise):
    assert survivors(exercise, problems(exercise, [0]), problems(exercise, range(1, 5))) == []


@pytest.mark.slow
@every("function")
def test_no_size_is_the_same_in_every_problem(exercise):
    """Else a function with that number typed in would pass."""
    program = Program(recover(exercise.reference, trusted=True), np.inf)
    with quietly():
        first, *rest = (program.trace(arguments) for arguments, _ in problems(exercise, [0]))
    fixed = {
        ast.unparse(node)
        for node, value in first.values.items()
        if isinstance(node, ast.Name | ast.Call | ast.Subscript)
        and type(value) is int
        and value > 1
        and all(t.visits[node] == 1 and t.values[node] == value for t in (first, *rest))
    }
    assert fixed == set()


@pytest.mark.slow
@every("value")
def test_no_slip_in_a_value_passes_on_everyones_data(exercise):
    """On one student's data a slip may move the answer by less than its last digit."""
    exact = problems(exercise, [0], Tolerance(rtol=1e-4, atol=0))
    assert survivors(exercise, problems(exercise, range(6)), exact) == []


def test_a_gap_in_the_problems_is_found():
    exercise = registry.find("ch14-read-numbers")
    *without, padded = problems(exercise, [0])
    assert "text: cell.strip()" in survivors(exercise, without, [padded])
