"""Whose each file is. An account decides, and a doubt is left for the instructor to settle."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from solutions.common.errors import listing
from solutions.grading.naming import Matcher, labels
from solutions.grading.sites import SITES, find_accounts
from solutions.grading.sites.site import Account, squashed
from solutions.grading.student import Student, look_up
from solutions.grading.submission import Submission

IGNORE = "ignore"


@dataclass
class Owner:
    """A file's ``student`` on the roster; or else the ``doubt``, and who it ``may_be``.

    ``label`` is what to call the owner without a roster. ``claim`` is the student whom the
    notebook itself names. The owner is ``firm`` if an account's id or the instructor says so.
    """

    submission: Submission
    account: Account | None
    label: str
    student: Student | None = None
    claim: Student | None = None
    doubt: str = ""
    may_be: set[str] = field(default_factory=set)
    firm: bool = False
    settled: bool = False
    by_contents: bool = False
    ignored: bool = False

    @property
    def key(self) -> str:
        """What the instructor settles: an account with all its files, or one file."""
        return self.account.key if self.account else self.submission.file

    def hold(self, doubt: str, may_be: Iterable[str] = ()) -> None:
        self.student, self.doubt, self.may_be = None, doubt, set(may_be)


def find_owners(
    found: Sequence[Submission],
    roster: Sequence[Student],
    title: str,
    settled: Mapping[str, str],
    labelled: Mapping[str, str],
) -> list[Owner]:
    """An owner for each file but a site's receipts. One that came alone is listed as ignored.

    ``settled`` has the instructor's word by account or file, and ``labelled`` the label that an
    account had in the last run.
    """
    known: dict[str, set[str]] = defaultdict(set)
    for student in roster:
        known["username"] |= student.identifiers
        for kind, text in student.aliases.items():
            known[kind].add(text.casefold())
    accounts = find_accounts([(*s.above, *s.path) for s in found], known)
    uploaded = {account.key for account in accounts if account and not account.receipt}
    owners = [
        Owner(submission, account, label, ignored=bool(account and account.receipt))
        for submission, account, label in zip(found, accounts, labels(found), strict=True)
        if not (account and account.receipt and account.key in uploaded)
    ]
    _label_accounts(owners, labelled)
    if roster:
        _follow_accounts([owner for owner in owners if owner.account], roster)
        _follow_paths(owners, roster, title)
    for owner in owners:
        _settle(owner, settled.get(owner.submission.file) or settled.get(owner.key), roster)
    _keep_accounts_apart(owners)
    return owners


def _label_accounts(owners: Sequence[Owner], labelled: Mapping[str, str]) -> None:
    """The site's name for an account, with its number where that is not enough."""
    accounts = {owner.account.key: owner.account for owner in owners if owner.account}
    names = Counter(account.name.casefold() for account in accounts.values())
    given = dict(labelled)
    for key, account in accounts.items():
        if key not in given:
            taken = {label.casefold() for label in given.values()}
            label = account.name or f"Participant {account.id}"
            if account.name and (names[label.casefold()] > 1 or label.casefold() in taken):
                label = f"{label} ({account.id})"
            while label.casefold() in taken:
                label += "'"
            given[key] = label
    for owner in owners:
        owner.label = given[owner.key] if owner.account else owner.label


def _follow_accounts(owners: Sequence[Owner], roster: Sequence[Student]) -> None:
    by_id, by_name = defaultdict(list), defaultdict(list)
    for student in roster:
        for kind, text in student.aliases.items():
            by_id[kind, text.casefold()].append(student)
        # Some sites put the student's number beside the name, or in its place.
        ids, names = set(map(squashed, student.identifiers)), student.spellings
        for text in {*ids, *names, *(t for i in ids for n in names for t in (i + n, n + i))}:
            by_name[text].append(student)
    accounts = [owner.account for owner in owners if owner.account]
    kinds = [SITES[account.site].identifier for account in accounts]
    exact = [by_id.get((k, a.id.casefold()), []) for k, a in zip(kinds, accounts, strict=True)]
    # Moodle numbers its participants anew for each assignment, so a roster's numbers may be stale.
    stale = not any(found for kind, found in zip(kinds, exact, strict=True) if kind == "moodle")

    for owner, account, kind, found in zip(owners, accounts, kinds, exact, strict=True):
        if kind == "username" and not found:
            unnamed = (student for student in roster if kind not in student.aliases)
            found = [student for student in unnamed if account.id.casefold() in student.identifiers]
        owner.firm = len(found) == 1
        if not found and account.name:
            found = by_name[squashed(account.name)]
            if kind == "username":
                found = [student for student in found if squashed(account.id) in student.spellings]
            # The roster gives each of these another account.
            found = [s for s in found if kind not in s.aliases or (kind == "moodle" and stale)]
        if kind == "canvas" and not owner.firm:
            # A short id may equal Canvas's own number by chance.
            long = len(account.id) > 3
            same = (student for student in roster if student.id == account.id)
            numbered = [s for s in same if s in found or (long and not s.name)]
            found = numbered or found
        if len(found) == 1:
            owner.student = found[0]
        elif found:
            owner.hold("Several students on the roster have this name.", (s.id for s in found))
        else:
            owner.hold("The roster does not say whose account this is.")


def _follow_paths(owners: Sequence[Owner], roster: Sequence[Student], title: str) -> None:
    match, by_id = Matcher(roster, title), {student.id: student for student in roster}
    by_seed = {pair: student for student in roster for pair in student.seeds.items()}
    unplaced = []
    for owner in owners:
        file = owner.submission
        claims = [
            by_id.get(file.student.id) if file.student else None,
            look_up(file.typed_id, roster) if file.typed_id else None,
            *map(by_seed.get, file.seeds.items()),
        ]
        owner.claim = next(filter(None, claims), None)
        if owner.account is None:
            named = match(file)
            if match.has_unknown_id(file):
                owner.hold("Its path has an id that is not on the roster.", named)
            elif len(named) == 1:
                owner.student = by_id[named.pop()]
            else:
                whom = "more than one student" if named else "nobody on the roster"
                owner.hold(f"Its path names {whom}.", named)
                # A typed id does not tell namesakes apart, since either of them can type it.
                if not (named and file.typed_id):
                    unplaced.append(owner)
        elif owner.student and owner.account.part in file.path:
            # In a student's own folder, a file that is named as a site would name it is typed.
            folders = file.path[: file.path.index(owner.account.part)]
            named = {i for part in folders if not part.isdecimal() for i in match.named_in(part)}
            if named and owner.student.id not in named:
                owner.hold("Its folder names another student.", {*named, owner.student.id})
    follow_contents(owners, unplaced)


def follow_contents(owners: Sequence[Owner], unplaced: Sequence[Owner]) -> None:
    """Give a file to the student whom it names inside, if nothing else speaks for or against."""
    present = {o.student.id for o in owners if o.student and o.submission.cells}
    claims = {(o.claim.id, o.key) for o in owners if o.claim and not o.student}
    rivals = Counter(student for student, _ in claims)
    for owner in unplaced:
        claim = owner.claim
        if owner.student or not claim or claim.id in present or rivals[claim.id] > 1:
            continue
        if not owner.may_be or claim.id in owner.may_be:
            owner.student, owner.doubt, owner.by_contents = claim, "", True


def _settle(owner: Owner, word: str | None, roster: Sequence[Student]) -> None:
    if not word:
        return
    owner.doubt, owner.by_contents = "", False
    owner.firm = owner.settled = True
    owner.ignored = word.casefold() == IGNORE
    owner.student = None if owner.ignored else look_up(word, roster)
    if not roster:
        owner.label = word
    elif not (owner.ignored or owner.student):
        owner.hold(f"You gave it to {word!r}, which is not one student of the roster.")


def _keep_accounts_apart(owners: Sequence[Owner]) -> None:
    """Two accounts of a site are never one student."""
    groups = defaultdict(list)
    for owner in owners:
        if owner.account and owner.student:
            groups[owner.account.site, owner.student.id].append(owner)
    for (_, student), group in groups.items():
        keys, firm = {o.key for o in group}, {o.key for o in group if o.firm}
        for owner in group if len(keys) > 1 else ():
            if firm != {owner.key}:
                others = listing(sorted(keys - {owner.key}))
                owner.hold(f"It and {others} would both be {student}'s.", [student])
