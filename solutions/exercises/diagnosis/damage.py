"""Make slips in the right ways to an answer, until one gives the student's numbers."""

import ast
import copy
import itertools
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import numpy as np

from solutions.common.arrays import Array
from solutions.exercises.compare import Tolerance
from solutions.exercises.diagnosis import pairs
from solutions.exercises.diagnosis.constants import typed_in
from solutions.exercises.diagnosis.edits import Edit, Editor
from solutions.exercises.diagnosis.evidence import LAST_STEPS, typed_digits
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
from solutions.exercises.diagnosis.programs import Node, Runner
from solutions.exercises.diagnosis.routes import Route, fingerprint
from solutions.exercises.diagnosis.screening import Prospect, Screen
from solutions.exercises.model import Function
from solutions.exercises.plain_values import Plain, to_plain
from solutions.exercises.running import Output

_TIERS = (0, 1.6, 2.2, 2.5)
_SCREENED_AT_ONCE = 100
_LOOK_FURTHER = 0.6
# A slip that costs at most so much more than the likeliest cannot be ruled out.
_AS_LIKELY = 0.55
_EXACT = Tolerance(rtol=2e-8, atol=0)
# A typed number is explained only if so many candidates would match it by chance, or fewer.
_MOST_ACCIDENTS = 0.04
# Put into a right method, these stand in for any slip that moves or picks entries.
_REARRANGING = frozenset({"order of entries", "wrong entries", "diagonal", "wrong summary"})
# These raise errors. Where one gives a number, it is by a side effect, as any(x) gives 1.
_OF_TYPES = frozenset({"one number or many", "list for array", "pandas on an array", "not called"})
_MOST_STEPS = 3


@dataclass(frozen=True)
class _Candidate:
    cost: float
    output: Output
    finding: Callable[[], Finding]
    run: Runner | None = None
    is_double: bool = False
    doubt: float = 0
    single: tuple[Route, Edit] | None = None


def damage(
    case: Case, routes: Sequence[Route], deadline: float, *, edit: bool = True, placed: bool = False
) -> Finding | None:
    """The slip, or two, after which a right method gives what the student's answer gave.

    With ``placed``, a slip counts only in a step that has a name.
    """
    value = case.outputs[case.failed[0]].get("value")
    got = numbers(value)
    if got is None or not got.size or not np.isfinite(got).all() or not _is_telling(case):
        return None
    edited = _candidates(case, routes, deadline) if edit else ()
    candidates = itertools.takewhile(until(deadline), itertools.chain(_known(case, routes), edited))
    if case.key.kind == "value" and (digits := typed_digits(got)):
        return _for_typed(case, got, digits, candidates)
    tolerance = _EXACT if case.key.kind == "value" else case.key.tolerance
    ran = [i for i, output in enumerate(case.outputs) if "value" in output]
    targets = {i: Target(case.outputs[i]["value"], tolerance) for i in ran}
    first = targets.pop(case.failed[0])
    tried: list[_Candidate] = []
    matches: list[_Candidate] = []
    for candidate in candidates:
        if matches and (
            candidate.is_double or candidate.cost > max(matches[0].cost + _LOOK_FURTHER, _TIERS[1])
        ):
            break
        run = candidate.run
        if first.met(candidate.output) and (
            not run or all(target.met(run(case.arguments[i])) for i, target in targets.items())
        ):
            matches.append(candidate)
        tried.append(candidate)
    # Of two accounts with two slips each, the one that ends in a plain last step assumes less.
    needs_two = case.key.kind == "value" and all(match.is_double for match in matches)
    if needs_two and (found := _with_last_step(got, tried)):
        return found
    matches = [m for m in matches if not (placed and m.single) or _step(*m.single)]
    return _likeliest(matches) if matches else None


def _is_telling(case: Case) -> bool:
    """Many slips give the same zero, the same small count, or the same one of a few choices."""
    wrong = [numbers(case.outputs[i].get("value")) for i in case.failed]
    arguments = (to_plain(argument) for i in case.failed for argument in case.arguments[i])
    given = {x for a in arguments if (found := numbers(a)) is not None for x in found.tolist()}
    values = [x for each in wrong if each is not None for x in each.tolist()]
    if any((abs(x - np.round(x)) > 1e-9 or abs(x) > 1000) and x not in given for x in values):
        return True
    return len({repr(each) for each in wrong}) >= 4


def _known(case: Case, routes: Sequence[Route]) -> Iterator[_Candidate]:
    """The misconceptions, the lookalikes and the steps on the way, which need no edit."""
    arguments = case.arguments[case.failed[0]]
    if case.key.kind == "value":
        for rival in case.key.rivals:
            yield _Candidate(0, rival.outputs[0], partial(Finding, rival.name, rival.explanation))

    for quantities in getattr(case.exercise, "other_quantities", ()):
        for words, value in _looked_up(quantities, arguments).items():
            finding = partial(named, "another quantity", f"That is {words}.")
            run = partial(_one_of, quantities, words)
            yield _Candidate(0.5, Output(value=to_plain(value)), finding, run)
    right = [route for route in routes if not route.misconception]
    yield from _steps_on_the_way(_quick(case, right))


def _quick(case: Case, right: list[Route]) -> list[Route]:
    """A value's reference calls the library, which is slow, and its workings hold its slips."""
    return right[:-1] if right[1:] and case.key.kind == "value" else right


def _candidates(case: Case, routes: Sequence[Route], deadline: float) -> Iterator[_Candidate]:
    in_time = until(deadline)
    arguments = case.arguments[case.failed[0]]

    @cache
    def editor(route: Route) -> Editor:
        return Editor(route.program, route.trace, backwards=True)

    def made(route: Route, groups: Sequence[Sequence[Edit]]) -> Iterator[_Candidate]:
        swaps = ({k: v for edit in group for k, v in edit.swaps.items()} for group in groups)
        unchanged = Target(route.trace.output.get("value"), _EXACT)
        for group, run in zip(groups, route.program.variants(swaps), strict=True):
            output = run(arguments)
            if unchanged.met(output) or "error" in output:
                if not in_time(group):
                    return
                continue
            is_double = len(group) > 1 or route.misconception is not None
            values = numbers(output["value"])
            if not is_double and (mark := (route, fingerprint(values))) not in seen:
                seen.add(mark)
                effects[route][group[0]] = values
            cost = sum(edit.cost for edit in group)
            doubt = sum(_doubt(route, edit) for edit in group)
            finding = partial(_finding, route, group)
            single = None if is_double else (route, group[0])
            yield _Candidate(cost, output, finding, run, is_double, doubt, single)

    def singles(route: Route, low: float, high: float) -> Iterator[_Candidate]:
        screen = Screen(route.program, route.trace)
        chosen = [e for e in editor(route).between(low, high) if not _is_stand_in(case, e)]
        for start in range(0, len(chosen), _SCREENED_AT_ONCE):
            batch = itertools.takewhile(in_time, chosen[start : start + _SCREENED_AT_ONCE])
            yield from made(route, [[e] for e in batch if screen(e) is not Prospect.HOPELESS])

    effects: dict[Route, dict[Edit, Array | None]] = defaultdict(dict)
    seen: set[object] = set()
    right = [route for route in routes if not route.misconception]
    quick = _quick(case, right)
    for low, high in itertools.pairwise(_TIERS):
        for route in quick if low else right:
            yield from singles(route, low, high)
    got = numbers(case.outputs[case.failed[0]]["value"])
    assert got is not None
    if case.key.kind == "value" and not typed_digits(got):
        yield from _with_a_typed_number(case, quick[:2], got)
    for route in quick:
        start = numbers(route.trace.output.get("value"))
        yield from made(route, pairs.nearest(effects[route], start, got)[:64])
    streams = [made(route, pairs.cheapest(list(effects[route])[:100])) for route in quick[:2]]
    streams.append(_in_turn(singles(route, _TIERS[-1], np.inf) for route in quick))
    streams.append(
        _in_turn(singles(route, 0, _TIERS[2]) for route in routes if route.misconception)
    )
    yield from _in_turn(streams)


def _is_stand_in(case: Case, edit: Edit) -> bool:
    """Whether an edit that gave the student's numbers would do so under a false name."""
    if edit.slip.name == "factor of two" and isinstance(edit.site, ast.Constant):
        return edit.site.value not in (0.5, 1, 2)
    if edit.slip.name in _REARRANGING and case.key.kind == "value":
        return edit.site in ast.walk(edit.swaps[edit.site])
    return edit.slip.name in _OF_TYPES


def _doubt(route: Route, edit: Edit) -> float:
    """Of slips that give the same number, the plain omission is the one that students make."""
    new = edit.swaps[edit.site]
    omits = isinstance(new, ast.expr) and edit.site in route.program.ancestors(new)
    return -0.8 * omits + 0.3 * (route.step(edit.site) is None)


def _with_a_typed_number(case: Case, routes: Sequence[Route], got: Array) -> Iterator[_Candidate]:
    parts = case.wrong_parts
    if parts and len(parts) == 1 and got.size == max(len(case.part_names), 1):
        for route in routes:
            for digits, found in typed_in(route, got[parts[0]], parts[0], case.arguments[0]):
                yield _Candidate(3 + digits / 10, case.outputs[0], partial(copy.copy, found))


def _in_turn(streams: Iterable[Iterator[_Candidate]]) -> Iterator[_Candidate]:
    """Give each stream an equal share of the time."""
    spent = dict.fromkeys(streams, 0.0)
    while spent:
        stream, start = min(spent, key=spent.__getitem__), clock()
        candidate = next(stream, None)
        spent[stream] += clock() - start
        if candidate is None:
            del spent[stream]
        else:
            yield candidate


def _looked_up(quantities: Function, arguments: Sequence[Any]) -> dict[str, Any]:
    try:
        return dict(quantities(*copy.deepcopy(arguments)))
    except (ArithmeticError, LookupError, ValueError):  # These data do not allow one of them.
        return {}


def _one_of(quantities: Function, words: str, arguments: Sequence[Any]) -> Output:
    return Output(value=to_plain(_looked_up(quantities, arguments).get(words)))


def _steps_on_the_way(routes: Iterable[Route]) -> Iterator[_Candidate]:
    def value_at(route: Route, node: Node, arguments: Sequence[Any]) -> Output:
        return Output(value=to_plain(route.program.trace(arguments).values.get(node)))

    for route in routes:
        for node, value in route.trace.values.items():
            is_step = isinstance(route.program.parents[node], ast.Assign)
            if is_step and dimensions(value) is not None and (words := route.step(node)):
                finding = partial(named, "stops short", f"What you give is {words}.")
                run = partial(value_at, route, node)
                yield _Candidate(0.5, Output(value=to_plain(value)), finding, run, doubt=-0.5)


def _for_typed(
    case: Case, got: Array, digits: int, candidates: Iterable[_Candidate]
) -> Finding | None:
    """A few digits may match by accident, so count how thickly the candidates lie round them."""
    right = numbers(case.key.expected[0])
    if right is None or right.size != got.size:
        return None
    half_unit = Tolerance(digits=digits).allowed(got, whole=False) * 0.5001
    part = int(np.argmax(np.abs(got - right) / half_unit))
    reach = min(abs(got[part]) / 4, abs(got[part] - right[part]))
    matches: list[_Candidate] = []
    near = set()
    for candidate in candidates:
        if candidate.is_double or (
            matches and candidate.cost > max(matches[0].cost + 1, _TIERS[1])
        ):
            break
        values = numbers(candidate.output.get("value"))
        if values is None or values.size != got.size:
            continue
        if (np.abs(values - got) <= half_unit).all():
            matches.append(candidate)
        elif abs(values[part] - got[part]) < reach:
            near.add(f"{values[part]:.8g}")
    accidents = (len(near) + 1) * half_unit[part] / reach
    return _likeliest(matches) if matches and accidents <= _MOST_ACCIDENTS else None


def _likeliest(matches: list[_Candidate]) -> Finding | None:
    """The likeliest match, less whatever a match in another step, as likely, puts in doubt."""
    best = min(matches, key=lambda match: match.cost + match.doubt)
    if best.single is None:
        return best.finding()
    route, edit = best.single
    close = [m.single for m in matches if m.single and m.cost <= best.cost + _AS_LIKELY]
    alike = (e for _, e in close if e.site is edit.site and e.slip is edit.slip)
    if edit.slip.name == "wrong column" and len({e.kind for e in alike}) > 1:
        return None  # If any of several columns will do, the slip is not the choice of one.
    here = route.step(edit.site)
    rivals = [e for r, e in close if r is route and r.step(e.site) not in (here, None)]
    if not here or not rivals:
        return best.finding()
    names = dict.fromkeys(str(route.step(e.site)) for e in (edit, *rivals))
    steps = " or in ".join(names) if len(names) <= _MOST_STEPS else "one of several steps"
    if all(rival.slip is edit.slip for rival in rivals):
        lead = f"{_subject(route)} what a right method gives after one slip, in {steps}."
        return named(edit.slip.name, lead)
    return Finding(None, f"Several slips give exactly this, in {steps}. Check each in turn.")


def _subject(route: Route) -> str:
    return "Your results are" if route.case.key.kind == "function" else "Your answer is"


def _step(route: Route, edit: Edit) -> str | None:
    is_last = route.is_working and route.is_in_result(edit.site)
    return route.step(edit.site) or ("the last step" if is_last else None)


def _with_last_step(got: Array, tried: Sequence[_Candidate]) -> Finding | None:
    """A second slip in the last step, such as its units, needs no further run."""
    for candidate in sorted(tried, key=lambda candidate: candidate.cost):
        values = numbers(candidate.output.get("value"))
        if candidate.is_double or values is None or values.size != got.size:
            continue
        for slip, change, words in LAST_STEPS:
            if (np.abs(change(values) - got) <= _EXACT.rtol * np.abs(got)).all():
                lead = f"Your answer is {words.format('what that gives')}."
                return together(candidate.finding(), named(slip, lead))
    return None


def _finding(route: Route, group: Sequence[Edit]) -> Finding:
    found = [route.misconception] if route.misconception else []
    for edit in group:
        step = _step(route, edit)
        if len(group) + bool(route.misconception) > 1:
            lead = f"This one is in {step}." if step else ""
        else:
            lead = f"{_subject(route)} what a right method gives after one slip"
            lead += f", in {step}." if step else "."
        found.append(named(edit.slip.name, f"{lead} {_detail(route, edit)}".strip()))
    if found[1:] and found[0].name == found[1].name:
        return named(group[0].slip.name, "One slip is made twice.")
    return together(*found) if found[1:] else found[0]


def _detail(route: Route, edit: Edit) -> str:
    """What an edit loses or brings in, in words and never in code."""
    old, new = (_terms(route, node) for node in (edit.site, edit.swaps[edit.site]))
    lost, gained = [w for w in old if w not in new], [w for w in new if w not in old]
    if edit.slip.name in ("missing intercept", "wrong distribution", "one tail or two"):
        return ""
    if gained:
        return f"It uses {' and '.join(gained)}."
    if 0 < len(lost) < 3:
        return f"It does without {' and '.join(lost)}."
    return f"It concerns {' and '.join(old)}." if 0 < len(old) < 3 else ""


def _terms(route: Route, node: Node) -> list[str]:
    if not isinstance(node, ast.expr):
        return []
    terms = [words for name in mentioned(node) if (words := route.words(name))]
    for each in ast.walk(node):
        text: Plain = getattr(each, "value", None)
        if isinstance(each, ast.Constant) and isinstance(text, str):
            pieces = re.split(r"[~+]", text)
            terms += [f"`{p.strip().removesuffix(' - 1')}`" for p in pieces if p.strip(" 1")]
    return list(dict.fromkeys(terms))
