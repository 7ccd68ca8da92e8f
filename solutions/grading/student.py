"""A student: the set of all the identifiers that the rosters give them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from solutions.common.errors import RegressionError
from solutions.grading.sites.site import squashed

# A site's own numbers, which mean nothing elsewhere and may equal somebody's student number.
SITE_NUMBERS = ("canvas", "moodle")


def words_in(text: str) -> list[str]:
    """The words of a name or an id, as they are compared."""
    return "".join(squashed(letter) or " " for letter in text).split()


@dataclass(frozen=True)
class Student:
    """``id`` labels the student. ``aliases`` has each identifier by its kind, such as "email".

    ``seeds`` has the seed of their data for each compute-a-value exercise.
    """

    id: str
    name: str = ""
    seeds: Mapping[str, int] = field(default_factory=dict)
    aliases: Mapping[str, str] = field(default_factory=dict)

    def __str__(self) -> str:
        return f"{self.id} {self.name}".strip()

    @property
    def identifiers(self) -> set[str]:
        """Those that hold on any site, without case."""
        own = {self.id} - {self.aliases.get(kind) for kind in SITE_NUMBERS}
        own |= {text for kind, text in self.aliases.items() if kind not in SITE_NUMBERS}
        return {text.casefold() for text in own}

    @property
    def name_orders(self) -> list[list[str]]:
        """The words of the name, with the family name first or last. An id may be the name."""
        words = words_in(self.name or self.id)
        if not self.name and any(map(str.isdigit, self.id)):
            return []
        return [words[turn:] + words[:turn] for turn in range(len(words))]

    @property
    def spellings(self) -> set[str]:
        """The name as a site may write it."""
        return set(map("".join, self.name_orders))


def look_up(text: str, students: Sequence[Student]) -> Student | None:
    """The one student whom the instructor means: by id, else by any identifier, else by name."""
    tests: list[Callable[[Student], bool]] = [
        lambda student: text == student.id,
        lambda student: text.casefold() in {student.id.casefold(), *student.identifiers},
        # A spreadsheet drops the zeros of 007.
        lambda student: text.isdecimal() and text == student.id.lstrip("0"),
        lambda student: squashed(text) in student.spellings,
    ]
    found = next(filter(None, ([s for s in students if test(s)] for test in tests)), [])
    return found[0] if len(found) == 1 else None


def _same_alias(one: Student, other: Student) -> bool:
    return not one.aliases.items().isdisjoint(other.aliases.items())


def _same_identifier(one: Student, other: Student) -> bool:
    return not one.identifiers.isdisjoint(other.identifiers)


def _same_id(one: Student, other: Student) -> bool:
    named_alike = not (one.name and other.name) or _same_name(one, other)
    return one.id.casefold() == other.id.casefold() and named_alike


def _same_name(one: Student, other: Student) -> bool:
    # Moodle numbers its participants anew for each assignment.
    differ = (one.aliases.keys() & other.aliases.keys()) - {"moodle"}
    numbered = "number" in other.aliases and not one.aliases and bool(one.name)
    return not (differ or numbered or one.spellings.isdisjoint(other.spellings))


def pair_up(known: Sequence[Student], listed: Sequence[Student]) -> dict[str, Student]:
    """For the id of each student in a further roster, the known student who is the same person."""
    pairs: dict[str, Student] = {}
    left = {student.id: student for student in known}
    for same in (_same_alias, _same_identifier, _same_id, _same_name):
        new = [student for student in listed if student.id not in pairs]
        links = [
            (old.id, student.id) for old in left.values() for student in new if same(old, student)
        ]
        olds, news = [old for old, _ in links], [student for _, student in links]
        for old, student in links:
            if olds.count(old) == 1 == news.count(student):
                pairs[student] = left.pop(old)
    return pairs


def merged(known: Sequence[Student], listed: Sequence[Student]) -> list[Student]:
    """The known students with their ids and data and any further identifiers, then the new ones."""
    everyone, pairs = {student.id: student for student in known}, pair_up(known, listed)
    for student in listed:
        if old := pairs.get(student.id):
            everyone[old.id] = replace(old, aliases={**old.aliases, **student.aliases})
        elif student.id in everyone:
            raise RegressionError(
                f"The id {student.id!r} is {student.name}'s in this roster, and was "
                f"{everyone[student.id].name}'s when the work was handed out."
            )
        else:
            everyone[student.id] = student
    return list(everyone.values())
