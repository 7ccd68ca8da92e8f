"""What grading needs to know of a course site. The defaults describe a plain class list."""

import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import dataclass


def squashed(text: str) -> str:
    """Text without case, spaces or punctuation, in any script.

    >>> squashed("García, José"), squashed("李 娜"), squashed("Ｗeek-1")
    ('garcíajosé', '李娜', 'week1')
    """
    folded = unicodedata.normalize("NFKC", text).casefold()
    return "".join(letter for letter in folded if unicodedata.category(letter)[0] in "LMN")


@dataclass(frozen=True)
class Account:
    """Who uploaded a file, as the site wrote it into ``part`` of the path.

    ``name`` is empty under anonymous marking. ``time`` is in ISO format. A ``receipt`` is the
    site's own note about an upload.
    """

    site: str
    id: str
    part: str
    name: str = ""
    late: bool = False
    time: str = ""
    receipt: bool = False

    @property
    def key(self) -> str:
        return f"{self.site} account {self.id}"


@dataclass(frozen=True)
class Export:
    """A roster as its file holds it: every row as text, and which row has the headings."""

    rows: Sequence[Sequence[str]]
    header: int
    workbook: bool = False

    @property
    def headings(self) -> Sequence[str]:
        return self.rows[self.header]

    def column(self, *names: str) -> int | None:
        """The position of the first of these headings that is there."""
        present = [squashed(heading) for heading in self.headings]
        return next((present.index(name) for name in map(squashed, names) if name in present), None)


@dataclass(frozen=True)
class GradeColumn:
    """A column of an export that takes marks, and the ``most`` points that the site gives it."""

    position: int
    title: str
    most: float | None = None


def number(text: str) -> float | None:
    """A number with a decimal point or comma, or None."""
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return None


class Site:
    """A course site: how it names downloads, what it exports and what it takes back."""

    name = ""
    # The kind of identifier in a roster that an account's id is.
    identifier = ""
    # Whether the site imports every column of marks in a file, so that stale ones must go.
    imports_all = False
    encoding = "utf-8-sig"
    quotes_every_cell = False

    def accounts(self, parts: Collection[str], known: Collection[str]) -> dict[str, Account]:
        """The names of files and folders that this site wrote, given the roster's account ids."""
        return {}

    def exported(self, export: Export) -> bool:
        """Whether a roster came from this site."""
        return True

    def account_id(self, export: Export, row: Sequence[str]) -> str:
        """The site's own number for the student of a row, where the export has one."""
        return ""

    def is_student(self, export: Export, row: Sequence[str]) -> bool:
        return True

    def is_late(self, export: Export, row: Sequence[str]) -> bool:
        return False

    def grade_columns(self, export: Export) -> list[GradeColumn]:
        return [GradeColumn(*pair) for pair in enumerate(export.headings)]

    def only_column(self, export: Export) -> GradeColumn | None:
        """The column to fill, in an export that is for one assignment."""
        return None

    def new_column(self, export: Export, title: str, most: float) -> list[str]:
        """A cell for each row, for an assignment that the export does not have."""
        return [title if i == export.header else "" for i in range(len(export.rows))]

    def how_to_upload(self, export: Export) -> str:
        return ""

    def feedback_file(self, account: Account, page: bytes) -> tuple[str, bytes] | None:
        """A student's entry in the zip of feedback, if the site takes one."""
        return None
