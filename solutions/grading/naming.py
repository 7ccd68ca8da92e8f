"""Whom a path names, for files that did not come through a course site."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from solutions.grading.files import file_names
from solutions.grading.student import Student, words_in
from solutions.grading.submission import Submission

_ANYONES = re.compile(r"untitled\d*|\d\d-[a-z-]+|(chapters?|exercises)[\d-]*", re.IGNORECASE)
# Chinese and Korean names are written without spaces around them, so no word boundary shows.
_SPACED = r"[^\W_\u2e80-\u9fff\uac00-\ud7af]"
_UNSPACED = "[\u2e80-\u9fff\uac00-\ud7af]"
# Next to such a name, any letter but those of words like "homework" may belong to a longer name.
_LONGER_BEFORE = re.compile(f"(?![业班章次周]){_UNSPACED}$")
_LONGER_AFTER = re.compile(f"(?!的|作业|第|实验|练习|习题){_UNSPACED}")
_SHORT_ID = re.compile(r"\d{1,3}|.")


def stem(name: str) -> str:
    """A file's name without its extension, or the number that a second download gets.

    >>> stem("A. N. Other (2).ipynb")
    'A. N. Other'
    """
    bare = re.sub(r"(?i)(\.ipynb)?\.[a-z0-9]{1,5}$", "", name)
    return re.sub(r"\s*\(\d+\)$|-Copy\d+$", "", bare) or name


def labels(submissions: Sequence[Submission]) -> list[str]:
    """A student for each file: as the file or its folder names them."""
    handed_out = {file_names([s.assignment])[0] for s in submissions if s.assignment}
    notebooks = [s for s in submissions if s.is_notebook]
    held = Counter(s.path[:i] for s in notebooks for i in range(1, len(s.path)))
    alone = sum(held[s.path[:-1]] == 1 for s in notebooks)
    folder_each = alone > max(1, len(notebooks) / 2)
    homes: dict[str, set[tuple[str, ...]]] = defaultdict(set)
    for s in notebooks:
        homes[stem(s.path[-1])].add((s.parent, *s.path[:-1]))
    at_top = {stem(s.path[-1]) for s in notebooks if len(s.path) == 1}
    # A folder name that occurs in several places, such as "homework", is nobody's.
    places = {s.path[:i] for s in submissions for i in range(1, len(s.path))}
    repeats = Counter(place[-1] for place in places)

    def label(submission: Submission) -> str:
        name, above = stem(submission.path[-1]), submission.path[:-1]
        for depth, part in enumerate(above, 1):
            if part.lower().endswith(".zip") and held[above[:depth]] <= 1 == repeats[part]:
                return stem(part)
        anyones = name in handed_out or bool(_ANYONES.fullmatch(name))
        shared = len(homes[name]) > 1
        if above and (anyones or folder_each or not held[above] or (shared and name not in at_top)):
            own = [part for part in above if repeats[part] == 1] or ["/".join(above)]
            return own[-1].removesuffix(".zip")
        many = len(homes[name]) > 2
        return submission.parent.removesuffix(".zip") if many or (anyones and shared) else name

    found = [label(submission) for submission in submissions]
    # Whatever else lies in a student's folder is theirs too.
    students = {name for name, s in zip(found, submissions, strict=True) if s.is_notebook}
    return [
        name if s.is_notebook else next((part for part in s.path if part in students), name)
        for name, s in zip(found, submissions, strict=True)
    ]


class Matcher:
    """Finds the students whose id or name is in a path."""

    def __init__(self, students: Iterable[Student], assignment: str) -> None:
        self._title = _bounded(re.escape(file_names([assignment])[0].casefold()))
        students = list(students)
        self._ids = {text for s in students for text in (s.id, *s.identifiers) if text.isdecimal()}
        owners: dict[tuple[str, bool], set[str]] = defaultdict(set)
        for student in students:
            for text in {student.id.casefold(), *student.identifiers}:
                pattern = r"[\W_]+".join(map(re.escape, words_in(text)))
                owners[pattern, bool(_SHORT_ID.fullmatch(text))].add(student.id)
            for words in student.name_orders:
                owners[r"[\W_]*".join(words), False].add(student.id)
        self._patterns = [
            (re.compile(_bounded(pattern)), short, ids)
            for (pattern, short), ids in owners.items()
            if pattern
        ]

    def __call__(self, submission: Submission) -> set[str]:
        """The ids that the outermost part to name anybody may mean. Several are a doubt."""
        parts = (*map(stem, submission.path), stem(submission.parent))
        return next(filter(None, map(self.named_in, parts)), set())

    def has_unknown_id(self, submission: Submission) -> bool:
        """Whether the path has a number as long as the class's ids, and none of those."""
        lengths = {len(text) for text in self._ids if len(text) > 4}
        numbers = set(re.findall(r"\d+", unicodedata.normalize("NFKC", submission.file)))
        known = {text.lstrip("0") for text in self._ids}
        alike = {number.lstrip("0") for number in numbers if len(number) in lengths}
        return bool(alike) and alike.isdisjoint(known)

    def named_in(self, part: str) -> set[str]:
        """What comes ahead of the handout's own file name counts first, as a folder does."""
        pieces = re.split(self._title, unicodedata.normalize("NFKC", part).casefold())
        return next(filter(None, map(self._named_in, pieces)), set())

    def _named_in(self, text: str) -> set[str]:
        text = text.strip(" -_")
        hits = [
            (range(*found.span()), short, ids)
            for pattern, short, ids in self._patterns
            if (found := pattern.search(text)) and not _inside_a_name(found)
        ]
        # 张伟明 does not also name 张伟, and the 2 of "Homework 2" names nobody.
        hits = [hit for hit in hits if not any(set(hit[0]) < set(other[0]) for other in hits)]
        firm = [ids for span, short, ids in hits if not short or len(span) == len(text)]
        if not firm:
            return set()
        return set.intersection(*firm) or set.union(*firm)


def _inside_a_name(found: re.Match[str]) -> bool:
    before, after = found.string[: found.start()], found.string[found.end() :]
    longer = _LONGER_BEFORE.search(before) or _LONGER_AFTER.match(after)
    return bool(longer and re.match(_UNSPACED, found[0]))


def _bounded(pattern: str) -> str:
    """Not inside a longer word or number."""
    before = f"(?<!{_SPACED})" if re.match(_SPACED, pattern[0]) else ""
    return before + pattern + (f"(?!{_SPACED})" if re.match(_SPACED, pattern[-1]) else "")
