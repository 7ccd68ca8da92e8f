"""Search small edits of the student's own function for one that passes."""

import ast
import copy
import itertools
from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from typing import Any

import numpy as np

from solutions.common.arrays import Array
from solutions.exercises.diagnosis import pairs
from solutions.exercises.diagnosis.catalogue import SLIPS
from solutions.exercises.diagnosis.edits import Edit, Editor
from solutions.exercises.diagnosis.findings import (
    Case,
    Finding,
    Target,
    mentioned,
    named,
    numbers,
    together,
)
from solutions.exercises.diagnosis.limits import clock, until
from solutions.exercises.diagnosis.patterns import dimensions
from solutions.exercises.diagnosis.programs import Node, Program, Runner, Swaps, Trace, is_value
from solutions.exercises.diagnosis.routes import Route, fingerprint, value_mark
from solutions.exercises.diagnosis.screening import Prospect, Screen
from solutions.exercises.judging import Rival
from solutions.exercises.model import Computed
from solutions.exercises.plain_values import unpack
from solutions.exercises.running import Output

_FRESH_SEEDS = (101, 102, 103)
_MOST_LEADS = 4
_LIKELY = 2.3
_TIERS = (0, 1.5, _LIKELY, 3, 3.5, np.inf)
# Several edits may pass, and the first is not always the best.
_RIVAL_MENDS = 1.1
_AS_LIKELY = 0.15
# With a second edit on its line, one of these can rebuild a formula that was wrong in another way.
_REBUILDING = frozenset({"brackets", "wrong variable", "wrong sign", "wrong operator"})
_SCREENED_AT_ONCE = 100
# Seconds. A slower function leaves time for few runs, so the promising edits go first.
_SLOW_RUN = 0.002
_SHORTEST_QUOTE, _LONGEST_QUOTE = 10, 70


class Repair:
    """The searches, which share what they learn. Each returns None when its time is up."""

    def __init__(self, case: Case, program: Program, right: Sequence[Route]) -> None:
        self.case, self.program, self.right = case, program, right
        self.probe = case.failed[0]
        self.arguments = case.arguments[self.probe]
        self.target = Target(case.key.expected[self.probe], case.key.tolerance)
        self._exact = Target(self.target.value, case.key.tolerance.widened(0.002))
        self.trace = program.trace(self.arguments)
        self._is_slow = False
        self._towards_rivals: list[tuple[Edit, Rival]] = []
        self._gains: dict[Edit, float] = {}
        self._effects: dict[Edit, Array | None] = {}

    def is_faithful(self) -> bool:
        """Whether the recovered source does what the function did: a file may have changed."""
        mine, theirs = self.trace.output, self.case.outputs[self.probe]
        same_error = theirs.get("error", "?").startswith(mine.get("error", "!"))
        return same_error or repr(mine.get("value", 0)) == repr(theirs.get("value", 1))

    def one_slip(self, deadline: float) -> Finding | None:
        run, began = self.program.runner(), clock()
        output = run(self.arguments)
        self._is_slow = clock() - began > _SLOW_RUN
        start = self._nearness(output)
        mends: list[Edit] = []
        effects: set[object] = set()
        for edit, is_promising, run in self._tried(self.program, self.trace, deadline, mends):
            output = run(self.arguments)
            gain = self._nearness(output) - start + is_promising
            if self.target.met(output) and len(mends) < 5 and self._passes(run):
                mends.append(edit)
            if edit.cost <= _LIKELY + 0.3 and (rival := self._rival(output, run)):
                gain += 2
                # Taking enough away turns any function into one that omits something.
                new = edit.swaps[edit.site]
                omits = isinstance(new, ast.AST) and edit.site in self.program.ancestors(new)
                if gain >= 2 and not omits and not isinstance(edit.site, ast.stmt):
                    self._towards_rivals.append((edit, rival))
            if "error" in output and "error" not in self.trace.output:
                continue
            got = numbers(output.get("value"))
            effect: object = fingerprint(got) or edit
            if gain > 0 and edit.cost <= 4.5:
                # Halving and dividing by q agree where q is 2, so ask the other problems too.
                others = list(map(run, self.case.arguments[1:][-1 if self._is_slow else 0 :]))
                shares = map(Target.share, reversed(self._targets), reversed(others))
                gain += 3 * sum(share or 0 for share in shares) / max(len(others), 1)
                effect = effect, *(fingerprint(numbers(other.get("value"))) for other in others)
            if effect not in effects:
                effects.add(effect)
                self._effects[edit] = got
                if gain > 0:
                    self._gains[edit] = gain - edit.cost / 2
        return self._likeliest(mends) if mends else None

    def _likeliest(self, mends: list[Edit]) -> Finding:
        """Of two unlike edits on different lines, one only makes up for the other's slip."""
        costs = {e: e.cost + len(self._spoilt(self.program.edited(e.swaps))) for e in mends}
        best = min(mends, key=costs.__getitem__)
        lines = {node.lineno for node in best.swaps}
        for other in mends:
            is_elsewhere = lines.isdisjoint(node.lineno for node in other.swaps)
            if (
                is_elsewhere
                and other.slip is not best.slip
                and costs[other] <= costs[best] + _AS_LIKELY
            ):
                first, second = (quote(self.program, edit.site) for edit in (best, other))
                pointer = "One small change in either place makes your function pass."
                return Finding(None, f"{first}, or l{second[1:]}: {pointer}")
        return _finding(self.program, best)

    def _rival(self, output: Output, run: Runner) -> Rival | None:
        """The listed misconception that an edited function agrees with on every problem."""
        for rival, (first, *targets) in self._rivals:
            rest = zip(targets, self.case.arguments, strict=True)
            if first.met(output) and all(t.value is None or t.met(run(a)) for t, a in rest):
                return rival
        return None

    @cached_property
    def _rivals(self) -> list[tuple[Rival, list[Target]]]:
        """Those that show on the problem tried first, with their results on it and on all."""
        tolerance, rivals = self.target.tolerance, []
        for rival in self.case.key.rivals:
            first = rival.outputs[self.probe]
            got = numbers(first.get("value"))
            # An edit can lead by chance to the same whole numbers, or to a new failure.
            is_telling = got is not None and bool((got != got.round()).any())
            passed = set(range(len(rival.outputs))).difference(self.case.failed)
            fails_anew = not all(self._targets[i].met(rival.outputs[i]) for i in passed)
            if is_telling and not fails_anew and not self.target.met(first):
                outputs = (first, *rival.outputs)
                rivals.append((rival, [Target(o.get("value"), tolerance) for o in outputs]))
        return rivals

    def slip_and_misconception(self) -> Finding | None:
        for edit, rival in self._towards_rivals[:3]:
            if not self._spoilt(self.program.edited(edit.swaps)):
                listed = Finding(rival.name, rival.explanation)
                return together(_finding(self.program, edit), listed)
        return None

    def two_slips(self, deadline: float) -> Finding | None:
        """Follow the edits that helped, and try the likeliest pairs."""
        leads = sorted(self._gains, key=lambda edit: -self._gains[edit])
        likely = pairs.cheapest(list(self._effects)[:100])
        first_tries = pairs.cheapest(leads[:10])
        if self.target.numbers is not None:
            start = numbers(self.trace.output.get("value"))
            first_tries += pairs.nearest(self._effects, start, self.target.numbers)[:40]
        if found := self._pairs(first_tries + likely[:60], deadline):
            return found
        for first in itertools.takewhile(until(deadline), leads[:_MOST_LEADS]):
            program = self.program.edited(first.swaps)
            if self._spoilt(program):
                continue
            trace = program.trace(self.arguments)
            for second, _, run in self._tried(program, trace, (clock() + 2 * deadline) / 3):
                if _are_two(first, second) and self._mends(run, program, second.swaps):
                    return _both(_finding(self.program, first), _finding(program, second))
        return self._pairs(likely[60:], deadline)

    def _pairs(self, tries: list[pairs.Pair], deadline: float) -> Finding | None:
        tries = [pair for pair in tries if _are_two(*pair)]
        runs = zip(tries, self.program.variants(a.swaps | b.swaps for a, b in tries), strict=True)
        for (a, b), run in itertools.takewhile(until(deadline), runs):
            if self._mends(run, self.program, a.swaps | b.swaps):
                in_order = sorted([a, b], key=lambda edit: edit.site.lineno)
                return _both(*(_finding(self.program, edit) for edit in in_order))
        return None

    def _mends(self, run: Runner, program: Program, swaps: Swaps) -> bool:
        """Among so many pairs some pass as approximations, so a pair must be nearly exact."""
        passes = self._exact.met(run(self.arguments)) and self._passes(run)
        return passes and not self._spoilt(program.edited(swaps))

    def _spoilt(self, edited: Program) -> set[Any]:
        """Variables that were right and are lost: such an edit makes up for a slip elsewhere."""
        before = (v for node, v in self.trace.values.items() if isinstance(node, ast.Name))
        after = edited.trace(self.arguments).values.values()
        given = map(fingerprint, self.arguments)
        right = set(map(fingerprint, before)) & self._right_values
        return right.difference(map(fingerprint, after), given)

    def wrong_step(self, deadline: float) -> Finding | None:
        """The first place at which a value from a right route makes the function pass."""
        mine = self.trace.values
        places = [
            (n,) for n in self._steps(self.trace) if not isinstance(n, ast.Name | ast.Constant)
        ]
        for name, value in self.program.source.names.items():
            uses = tuple(n for n in mine if getattr(n, "id", None) == name)
            if uses and dimensions(value) is not None and name not in self.trace.scopes[uses[0]]:
                places.insert(0, uses)
        values = {
            value_mark(route.trace.values[node]): (route, node)
            for route in reversed(self.right)
            for node in self._steps(route.trace)
        }
        trials = (
            (place, route, node)
            for place in places
            for mark, (route, node) in values.items()
            if np.shape(route.trace.values[node]) == np.shape(mine[place[0]])
            and mark != value_mark(mine[place[0]])
        )
        right_value = ast.Name("_right", ast.Load())
        runner = cache(
            lambda place: self.program.edited(dict.fromkeys(place, right_value)).runner()
        )
        traced = cache(lambda route, i: route.program.trace(self.case.arguments[i]).values)
        order = sorted(range(len(self.case.arguments)), key=lambda i: i != self.probe)

        def passes(place: tuple[Node, ...], route: Route, node: Node, i: int) -> bool:
            value = (route.trace.values if i == self.probe else traced(route, i)).get(node)
            self.program.extra["_right"] = copy.copy(value)
            return self._targets[i].met(runner(place)(self.case.arguments[i]))

        for place, route, node in itertools.takewhile(until(deadline), trials):
            if all(passes(place, route, node, i) for i in order):
                return self._step_finding(place[0], route, node)
        return None

    def _step_finding(self, site: Node, route: Route, right: Node) -> Finding | None:
        where, scope = quote(self.program, site), self.trace.scopes[site]
        if isinstance(site, ast.Name):
            return named("notebook variable", f"{where}:")
        names = mentioned(site)
        given = set(map(value_mark, self.arguments))
        computed = {value_mark(scope.get(name)) for name in names} - given - {None}
        helpers = any(callable(scope.get(n)) or n in self.program.source.lines for n in names)
        known = {value_mark(v) for each in self.right for v in each.trace.values.values()}
        is_sound = not helpers and computed <= known
        is_result = value_mark(route.trace.values[right]) == fingerprint(self.target.numbers)
        if is_result and not (is_sound and computed):
            return None
        is_whole_step = isinstance(route.program.parents[right], ast.Assign)
        aim = f" It should give {words}." if is_whole_step and (words := route.step(right)) else ""
        if is_sound:
            return named("wrong step", f"{where}:{aim}")
        pointer = "With the right value here your function passes, so look at it and at its inputs."
        return Finding(None, f"{where}:{aim} {pointer}")

    @staticmethod
    def _steps(trace: Trace) -> list[Node]:
        values = trace.values.items()
        return [node for node, v in values if trace.visits[node] == 1 and dimensions(v) is not None]

    def _tried(
        self, program: Program, trace: Trace, deadline: float, mends: Sequence[Edit] = ()
    ) -> Iterator[tuple[Edit, bool, Runner]]:
        """The likely edits, then the others that give a right value on the way, then the rest."""
        wanted = self._right_values.difference(map(fingerprint, trace.values.values()))
        screen = Screen(program, trace, wanted)

        def batches() -> Iterator[list[tuple[Edit, bool]]]:
            editor, rest = Editor(program, trace), []
            for low, high in itertools.pairwise(_TIERS):
                if mends and low >= min(mends[0].cost + _RIVAL_MENDS, _LIKELY):
                    return
                candidates = editor.between(low, high)
                for start in range(0, len(candidates), _SCREENED_AT_ONCE):
                    batch = []
                    for edit in candidates[start : start + _SCREENED_AT_ONCE]:
                        prospect = screen(edit)
                        if prospect is Prospect.OPEN and edit.cost > (
                            1 if self._is_slow else _LIKELY
                        ):
                            rest.append((edit, False))
                        elif prospect is not Prospect.HOPELESS:
                            batch.append((edit, prospect is Prospect.PROMISING))
                    yield batch
            yield [] if mends else rest

        for batch in itertools.takewhile(until(deadline), batches()):
            runs = zip(batch, program.variants(edit.swaps for edit, _ in batch), strict=True)
            for (edit, is_promising), run in itertools.takewhile(until(deadline), runs):
                if mends and edit.cost > mends[0].cost + _RIVAL_MENDS:
                    return
                yield edit, is_promising, run

    @cached_property
    def _right_values(self) -> set[tuple[int, str] | None]:
        values = (value for route in self.right for value in route.trace.values.values())
        return set(map(fingerprint, values)) - {None}

    @cached_property
    def _known(self) -> set[tuple[int, str] | None]:
        """The right values that the function has already, under a name or not."""
        return set(map(fingerprint, self.trace.values.values()))

    def _nearness(self, output: Output) -> float:
        """How near the run that has just ended came: its result, and its values on the way."""
        assigned = self.program.guard.assigned
        if "error" in output and "error" not in self.trace.output:
            return -np.inf
        right = set(map(fingerprint, assigned)) & self._right_values
        score = len(right - self._known) + len(right) / 4
        if "error" in output:
            return score + len({id(value) for value in assigned}) // 2 / 2
        share = self.target.share(output)
        return score + 10 + (0 if share is None else 2 + 6 * share)

    @cached_property
    def _targets(self) -> list[Target]:
        return [Target(right, self.target.tolerance) for right in self.case.key.expected]

    @cached_property
    def _fresh(self) -> list[tuple[Any, Target]]:
        exercise = self.case.exercise
        keys = map(exercise.key, _FRESH_SEEDS) if isinstance(exercise, Computed) else ()
        pairs = (pair for key in keys for pair in zip(key.problems, key.expected, strict=True))
        return [(unpack(problem), Target(right, self.target.tolerance)) for problem, right in pairs]

    def _passes(self, run: Runner) -> bool:
        """On every problem, and then on fresh ones: an edit may pass a few by accident."""
        pairs = zip(self.case.arguments, self._targets, strict=True)
        if not all(target.met(run(arguments)) for arguments, target in pairs):
            return False
        return all(target.met(run(arguments)) for arguments, target in self._fresh)


def _are_two(first: Edit, second: Edit) -> bool:
    """Two edits of one expression may spell out some other slip, under two false names."""
    if first.site.lineno != second.site.lineno:
        return True
    rebuilds = _REBUILDING & {first.slip.name, second.slip.name}
    return not rebuilds and _span(first.site) != _span(second.site)


def _span(node: Node) -> tuple[int, ...]:
    return node.lineno, node.col_offset, node.end_lineno, node.end_col_offset


def _finding(program: Program, edit: Edit) -> Finding:
    lines = sorted({node.lineno for node in edit.swaps} - {edit.site.lineno})
    also = f" (and line {', '.join(map(str, lines))})" if lines and edit.kind else ""
    return named(edit.slip.name, f"{quote(program, edit.site, also)}:")


def _both(first: Finding, second: Finding) -> Finding:
    if first.name != second.name:
        return together(first, second)
    place = first.message.removesuffix(f": {SLIPS[str(first.name)].message}")
    return Finding(first.name, f"{place}, and l{second.message[1:]}")


def quote(program: Program, node: Node, also: str = "") -> str:
    """The line of a node, and its text with enough round it to be found."""
    *enclosing, _ = node, *program.ancestors(node)
    source = "".join(program.source.lines[enclosing[-1].name])

    def text(part: Node) -> str:
        found = ast.get_source_segment(source, part) or "…"
        found = found.splitlines()[0] if isinstance(part, ast.stmt) else " ".join(found.split())
        return found if len(found) <= _LONGEST_QUOTE else found[: _LONGEST_QUOTE - 1] + "…"

    own = text(node)
    statement = next(part for part in enclosing if isinstance(part, ast.stmt))
    wider = [text(part) for part in enclosing if part is statement or is_value(part)]
    context = next((words for words in wider if len(words) >= _SHORTEST_QUOTE), wider[-1])
    return f"Line {node.lineno}{also}, `{own}`" + ("" if context == own else f" in `{context}`")
