"""For each submission: whose it is, which exercises it owes, and on which data."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from solutions.common.errors import RegressionError, listing
from solutions.exercises import registry
from solutions.exercises.model import Scored
from solutions.grading.assignment import FILE_NAME, Assignment, scored
from solutions.grading.naming import Matcher, labels, site_name
from solutions.grading.roster import Student
from solutions.grading.submission import Submission

# What a student might hand in instead of a notebook.
_DOCUMENTS = {".py", ".pdf", ".html", ".doc", ".docx", ".odt", ".rar", ".7z", ".gz", ".tar", ""}


@dataclass
class Plan:
    """How to mark a submission. ``seeds`` is None when no data can be shown to be the student's."""

    submission: Submission
    student: Student
    exercises: Sequence[Scored] = ()
    seeds: Mapping[str, int] | None = None
    notes: list[str] = field(default_factory=list)


def make_plans(
    found: Sequence[Submission], assignment: Assignment | None
) -> tuple[list[Plan], list[str]]:
    """The plans, and the files that are not submissions."""
    named = zip(found, labels(found), strict=True)
    plans = [Plan(submission, Student(label), seeds={}) for submission, label in named]
    if assignment is None:
        _infer_exercises(plans)
        _trust_notebooks(plans)
    else:
        for plan in plans:
            plan.exercises = scored(assignment.exercises)
        if assignment.students:
            _follow_roster(plans, assignment)

    notebooks = [plan for plan in plans if plan.submission.is_notebook]
    students = {plan.student.id for plan in notebooks}
    folders = {plan.submission.path[:1] for plan in notebooks}
    roster = {student.id for student in assignment.students} if assignment else set()
    kept, ignored = [], []
    for plan in plans:
        path = plan.submission.path
        likely = PurePosixPath(path[-1]).suffix.lower() in _DOCUMENTS or plan.student.id in roster
        likely |= bool(site_name(plan.submission)) or (len(path) > 1 and path[:1] not in folders)
        if plan.submission.is_notebook or (likely and plan.student.id not in students):
            kept.append(plan)
            students.add(plan.student.id)
        elif path != (FILE_NAME,):
            ignored.append(plan.submission.file)
    return kept, ignored


def _known(ids: Sequence[str]) -> tuple[tuple[Scored, ...], list[str]]:
    """The scored exercises among some ids, and the ids that nothing defines."""
    known, unknown = [], []
    for exercise_id in dict.fromkeys(ids):
        try:
            known += scored([exercise_id])
        except RegressionError:
            unknown.append(exercise_id)
    return tuple(known), unknown


def _chapters(numbers: set[int]) -> tuple[Scored, ...]:
    present = sorted(numbers.intersection(registry.chapters()))
    return tuple(scored(e.id for number in present for e in registry.catalog(number)))


def _infer_exercises(plans: Sequence[Plan]) -> None:
    """Without the assignment's record, go by the notebooks: the class outvotes any one of them."""
    claims: dict[str, Counter[tuple[str, ...]]] = defaultdict(Counter)
    for plan in plans:
        if plan.submission.exercises:
            claims[plan.submission.assignment][plan.submission.exercises] += 1
    declared = sum(votes.total() for votes in claims.values())
    by_name = {}
    for name, votes in claims.items():
        ids, count = votes.most_common(1)[0]
        by_name[name], unknown = _known(ids)
        if unknown and 2 * count > declared:
            raise RegressionError(
                f"The notebooks hold {listing(unknown)}, which the book does not. Add "
                "--assignment with the folder that regbook assign wrote, or --exercises FILE.py."
            )
    for plan in plans:
        chapter = plan.submission.chapter
        if plan.submission.exercises:
            plan.exercises = by_name[plan.submission.assignment]
        elif chapter is not None:
            plan.exercises = _chapters({chapter})
    sets = [s for s, _ in Counter(tuple(p.exercises) for p in plans if p.exercises).most_common()]
    for plan in plans:
        if not plan.exercises:
            plan.exercises = _by_answer_names(plan.submission, sets)
    common = Counter(tuple(plan.exercises) for plan in plans if plan.exercises).most_common(1)
    for plan in plans if common else ():
        usual = common[0][0]
        plan.exercises = plan.exercises or usual
        if tuple(plan.exercises) != usual:
            plan.notes.append("Holds other exercises than most submissions.")


def _by_answer_names(
    submission: Submission, sets: Sequence[tuple[Scored, ...]]
) -> tuple[Scored, ...]:
    """The exercises of a notebook that has lost its metadata."""
    words = set(re.findall(r"\w+", "\n".join(submission.cells)))
    book = _chapters({int(word[2:4]) for word in words if re.match(r"ch\d\d_", word)})
    named = {exercise for exercise in (*book, *scored(registry.added())) if exercise.name in words}
    for exercises in sets:
        if named and named <= set(exercises):
            return exercises
    whole = _chapters({exercise.chapter for exercise in named})
    return (*whole, *sorted(named - set(whole), key=lambda exercise: exercise.id))


def _follow_roster(plans: Sequence[Plan], assignment: Assignment) -> None:
    match = Matcher(assignment.students, assignment.name)
    by_id = {student.id: student for student in assignment.students}
    by_seed = {pair: student for student in assignment.students for pair in student.seeds.items()}
    by_path = match([plan.submission for plan in plans])
    present = {s.id for s, plan in zip(by_path, plans, strict=True) if s and plan.submission.cells}
    for plan, student in zip(plans, by_path, strict=True):
        claim, seeds = plan.submission.student, plan.submission.seeds
        owner = by_id.get(claim.id) if claim else None
        owner = owner or next((by_seed[pair] for pair in seeds.items() if pair in by_seed), None)
        if student is None and owner and owner.id not in present:
            student = owner
            plan.notes.append("Identified by the notebook's contents, not by its file name.")
        if student is None:
            plan.seeds = None
            plan.notes.append("Not on the roster: put the id in the file name and grade again.")
        else:
            plan.student, plan.seeds = student, student.seeds
        if owner and owner is not student:
            plan.notes.append(f"This notebook was handed out to {owner.id}.")


def _trust_notebooks(plans: Sequence[Plan]) -> None:
    """Without the roster, a notebook names its own data, unless its rightful owner has them too."""
    claimed = {p.submission.student.id: p.submission.student for p in plans if p.submission.student}
    names = Counter(plan.submission.assignment for plan in plans if plan.submission.student)
    match = Matcher(claimed.values(), names.most_common(1)[0][0] if names else "")
    by_path = match([plan.submission for plan in plans])
    rightful = {
        pair: student
        for plan, student in zip(plans, by_path, strict=True)
        if student and plan.submission.student and plan.submission.student.id == student.id
        for pair in plan.submission.seeds.items()
    }
    for plan, student in zip(plans, by_path, strict=True):
        claim, plan.seeds = plan.submission.student, plan.submission.seeds
        plan.student = student or plan.student
        owners = [rightful[pair] for pair in plan.seeds.items() if pair in rightful]
        if owner := next((owner for owner in owners if owner is not student), None):
            plan.seeds = None
            plan.notes.append(f"This notebook was handed out to {owner.id}.")
        elif claim and (student is None or student.id != claim.id):
            plan.notes.append(
                f"The notebook says that it is {claim.id}'s, and its file name does not. "
                "Grade with --assignment to go by the roster."
            )
        elif claimed and not claim and plan.submission.cells:
            plan.notes.append("Whose data it uses cannot be told without --assignment.")
