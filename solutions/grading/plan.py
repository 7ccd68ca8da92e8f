"""For each submission: which exercises it owes, and on which data."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from solutions.common.errors import RegressionError, listing
from solutions.exercises import registry
from solutions.exercises.model import Scored
from solutions.grading.assignment import FILE_NAME, Assignment, scored
from solutions.grading.own_data import as_typed, typed_seeds
from solutions.grading.ownership import Owner, find_owners, follow_contents
from solutions.grading.sites import SITES
from solutions.grading.student import Student, merged
from solutions.grading.submission import Submission

# What a student might hand in instead of a notebook.
_DOCUMENTS = {".py", ".pdf", ".html", ".doc", ".docx", ".odt", ".rar", ".7z", ".gz", ".tar", ""}


@dataclass
class Plan:
    """How to mark a submission. ``seeds`` is None when no data can be shown to be the student's.

    ``notes`` are for the instructor, and ``incidents`` for the student too. ``beside`` are
    the student's files that are not notebooks. With ``other_data``, it loads somebody else's.
    """

    owner: Owner
    exercises: Sequence[Scored] = ()
    seeds: Mapping[str, int] | None = None
    notes: list[str] = field(default_factory=list)
    incidents: list[str] = field(default_factory=list)
    beside: list[str] = field(default_factory=list)
    other_data: bool = False

    @property
    def submission(self) -> Submission:
        return self.owner.submission

    @property
    def student(self) -> Student:
        return self.owner.student or Student(self.owner.label)

    @property
    def held(self) -> bool:
        return bool(self.owner.doubt)


def make_plans(
    found: Sequence[Submission],
    assignment: Assignment | None,
    listed: Sequence[Student] = (),
    settled: Mapping[str, str] | None = None,
    labelled: Mapping[str, str] | None = None,
) -> tuple[list[Plan], list[str]]:
    """The plans, and the files that are not submissions. ``listed`` is a further roster."""
    roster = merged(assignment.students if assignment else (), listed)
    names = Counter(submission.assignment for submission in found if submission.assignment)
    title = assignment.name if assignment else max(names, key=names.__getitem__, default="")
    # With no roster, the students whom the notebooks name stand in for one.
    claims = (s.student or Student(s.typed_id) for s in found if s.student or s.typed_id)
    stand_ins = [] if roster or assignment else list({s.id: s for s in claims}.values())
    settled = settled or {}
    owners = find_owners(found, roster or stand_ins, title, settled, labelled or {})
    for owner in owners if stand_ins else ():
        owner.doubt = ""
        if owner.settled and not owner.ignored:
            owner.label = settled.get(owner.submission.file) or settled[owner.key]
        owner.student = None if owner.by_contents else owner.student
    if assignment and assignment.students and not any(map(_knows_accounts, roster)):
        _link_by_notebooks(owners, assignment)
    _keep_labels_apart(owners, roster or stand_ins)

    plans, ignored = _submissions([Plan(owner, seeds={}) for owner in owners])
    if assignment is None:
        _infer_exercises(plans)
        _trust_notebooks(plans)
    else:
        for plan in plans:
            plan.exercises = scored(assignment.exercises)
            if assignment.students:
                _follow_roster(plan, assignment)
    for plan in plans:
        if plan.owner.by_contents and plan.owner.student:
            plan.notes.append("Identified by the notebook's contents alone.")
    return plans, ignored


def _knows_accounts(student: Student) -> bool:
    return not student.aliases.keys().isdisjoint(site.identifier for site in SITES.values())


def _link_by_notebooks(owners: Sequence[Owner], assignment: Assignment) -> None:
    """Where the roster knows none of the accounts, the personal notebooks may be the only link.

    They are taken if they pair every student with one account. A roster of format 1 kept no
    account, so there each notebook that only one account handed in is taken.
    """
    uploads = [owner for owner in owners if owner.account]
    if assignment.one_handout or any(o.student or o.may_be or o.firm for o in uploads):
        return
    pairs = {(owner.key, owner.claim.id) for owner in uploads if owner.claim}
    sizes = len({o.key for o in uploads}), len({student for _, student in pairs}), len(pairs)
    if assignment.format_1 or set(sizes) == {len(assignment.students)}:
        claims = Counter(key for key, _ in pairs)
        follow_contents(owners, [owner for owner in uploads if claims[owner.key] == 1])
    # An account's other files go with its notebook.
    placed = {owner.key: owner.student for owner in uploads if owner.student}
    for owner in uploads:
        if owner.key in placed:
            owner.student, owner.doubt = placed[owner.key], ""


def _keep_labels_apart(owners: Sequence[Owner], roster: Sequence[Student]) -> None:
    ids = {student.id.casefold() for student in roster}
    for owner in owners:
        if owner.student is None and owner.label.casefold() in ids:
            owner.label += f" ({owner.account.id if owner.account else 'unplaced'})"


def _submissions(plans: Sequence[Plan]) -> tuple[list[Plan], list[str]]:
    """Another kind of file than a notebook counts only if it is all that a student sent."""
    notebooks = [plan for plan in plans if plan.submission.is_notebook and not plan.owner.ignored]
    students = {plan.student.id for plan in notebooks} | {plan.owner.label for plan in notebooks}
    folders = {plan.submission.path[:1] for plan in notebooks}
    kept, ignored = [], []
    for plan in plans:
        path, owner = plan.submission.path, plan.owner
        likely = PurePosixPath(path[-1]).suffix.lower() in _DOCUMENTS
        likely |= bool(owner.student or owner.account) or (
            len(path) > 1 and path[:1] not in folders
        )
        counts = plan.submission.is_notebook or (likely and plan.student.id not in students)
        if counts and not owner.ignored:
            kept.append(plan)
            students.add(plan.student.id)
        elif path != (FILE_NAME,):
            ignored.append(plan.submission.file)
            for theirs in notebooks:
                if theirs.student.id == plan.student.id and not owner.ignored:
                    theirs.beside.append(plan.submission.file)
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


def _follow_roster(plan: Plan, assignment: Assignment) -> None:
    owner, values = plan.owner, any(exercise.kind == "value" for exercise in plan.exercises)
    if owner.student and values and not (assignment.one_handout or owner.student.seeds):
        owner.hold(f"No notebook was handed out to {owner.student}.")
    if owner.student is None:
        plan.seeds = None
    elif assignment.one_handout:
        plan.seeds = _typed_seeds(plan, assignment.name) if values else {}
    else:
        plan.seeds = owner.student.seeds
    if owner.claim and owner.claim is not owner.student and not assignment.one_handout:
        plan.notes.append(f"This notebook was handed out to {owner.claim.id}.")
        plan.other_data = owner.student is not None


def _typed_seeds(plan: Plan, title: str) -> dict[str, int]:
    """The data of the id that the student typed, if it is one of theirs, and else of their id."""
    student, typed, claim = plan.student, plan.submission.typed_id, plan.owner.claim
    own = as_typed(typed) in map(as_typed, {student.id, *student.identifiers})
    if typed.isdecimal() and claim in (None, student):
        # The same number, without its leading zeros or in another script.
        numbers = (text for text in (student.id, *student.identifiers) if text.isdecimal())
        own |= any(int(text) == int(typed) and len(text) >= len(typed) for text in numbers)
    known_as = next(filter(None, map(student.aliases.get, ("number", "username"))), student.id)
    if not own and plan.submission.cells:
        found = f"The id in the notebook, {typed!r}, is not yours" if typed else "No id was typed"
        plan.incidents.append(f"{found}. Values were marked on the data of {known_as}.")
        plan.other_data = bool(typed)
        if claim and claim is not student:
            plan.notes.append(f"The typed id is that of {claim}.")
    return typed_seeds(typed if own else known_as, title, plan.exercises)


def _trust_notebooks(plans: Sequence[Plan]) -> None:
    """Without the record, a notebook names its own data, unless their owner has them too."""
    for plan in plans:
        file = plan.submission
        plan.seeds = file.seeds
        if file.typed_id:
            plan.seeds = typed_seeds(file.typed_id, file.assignment, plan.exercises)
    rightful = {
        pair: plan.student
        for plan in plans
        if plan.owner.student and plan.owner.claim is plan.owner.student
        if plan.submission.student or plan.submission.typed_id
        for pair in (plan.seeds or {}).items()
        if plan.submission.student or registry.find(pair[0]).chapter
    }
    personal = any(plan.submission.student or plan.submission.typed_id for plan in plans)
    for plan in plans:
        claim = plan.submission.student.id if plan.submission.student else plan.submission.typed_id
        owners = [rightful[pair] for pair in (plan.seeds or {}).items() if pair in rightful]
        if owner := next((owner for owner in owners if owner is not plan.owner.student), None):
            plan.seeds = None
            plan.notes.append(f"This notebook was handed out to {owner.id}.")
        elif claim and not owners and plan.student.id != claim:
            plan.notes.append(
                f"The notebook says that it is {claim}'s, and its file name does not. "
                "Grade with --assignment to go by the roster."
            )
        elif personal and not claim and plan.submission.cells:
            plan.notes.append("Whose data it uses cannot be told without --assignment.")
