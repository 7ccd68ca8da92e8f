"""Programs and stored work that rely on a release keep working. Never edit the frozen record."""

import dataclasses
import importlib
import json
from pathlib import Path

import pytest

from solutions.exercises import registry
from tests.release import surface

RELEASE = json.loads(Path(__file__).with_name("19adff8.json").read_text(encoding="utf-8"))
EXERCISES = RELEASE["exercises"]
DRAWN = [name for name, record in EXERCISES.items() if "seeds" in record]


def assert_accepts_the_old_calls(new, old):
    def positional(parameters):
        return [p for p in parameters if p[1] != "KEYWORD_ONLY"]

    assert positional(new)[: len(positional(old))] == positional(old)
    assert [p for p in old if p not in new] == []
    assert [p for p in new if p not in old and p[2] is None and "VAR" not in p[1]] == []


def assert_offers(new, old):
    if "parameters" in old:
        assert_accepts_the_old_calls(new["parameters"], old["parameters"])
    assert set(old.get("bases", [])) <= set(new.get("bases", []))
    for name, member in old.get("members", {}).items():
        assert_offers(new["members"][name], member)


def test_every_module_still_imports():
    assert all(importlib.import_module(name) for name in RELEASE["modules"])


@pytest.mark.parametrize("path", RELEASE["names"])
def test_a_public_name_takes_the_same_arguments(path):
    assert_offers(surface.outline(surface.resolve(path)), RELEASE["names"][path])


@pytest.mark.parametrize("command", RELEASE["commands"])
def test_a_command_takes_the_same_arguments_and_flags(command):
    old, new = RELEASE["commands"][command], surface.commands()[command]
    assert [p for p in new if not p["spellings"]] == [p for p in old if not p["spellings"]]
    # A flag that has become repeatable still takes one value.
    assert [p for p in old if p not in new and p | {"repeats": True} not in new] == []
    assert [p for p in new if p not in old and p["required"]] == []


@pytest.mark.parametrize("name", EXERCISES)
def test_an_exercise_keeps_its_number_points_and_answer(name):
    # Which draw a seed gives depends on the misconceptions that it must tell apart. So one more
    # of them changes some student's data, even if none of the frozen seeds shows it.
    new = surface.exercise_record(registry.find(name))
    assert new | {"seeds": None} == EXERCISES[name] | {"seeds": None}


def assert_same_draws(exercise, seeds):
    for seed, old in seeds.items():
        # A function exercise may gain an edge case, after the problems that it had.
        counts = range(1, len(exercise.key(int(seed)).problems) + 1)
        starts = [surface.drawn(exercise, int(seed), count) for count in counts]
        new = next((each for each in starts if each["data"][0] == old["data"][0]), starts[-1])
        for part, (layout, total) in new.items():
            assert layout == old[part][0], f"the {part} of seed {seed}"
            assert total == pytest.approx(old[part][1], abs=1e-7), f"the {part} of seed {seed}"


@pytest.mark.parametrize("name", DRAWN)
def test_a_seed_gives_the_same_data_and_answer(name):
    assert_same_draws(registry.find(name), EXERCISES[name]["seeds"])


def test_a_misconception_that_forces_another_draw_is_caught():
    name = next(name for name in DRAWN if EXERCISES[name]["kind"] == "value")
    released = registry.find(name)
    edited = dataclasses.replace(released, _wrong=list(released._wrong))
    stored = released.answers(3)[0]

    @edited.misconception("It coincides with the solution on one student's data.")
    def sometimes_right(data):
        answer = released(data)
        return answer if repr(answer) == repr(stored) else "something else"

    with pytest.raises(AssertionError, match="the data of seed 3"):
        assert_same_draws(edited, EXERCISES[name]["seeds"])
