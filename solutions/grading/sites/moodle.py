"""Moodle, after the downloader and the importers of mod/assign and grade/import in its source."""

import re
from collections.abc import Collection, Sequence

from solutions.grading.sites.site import Account, Export, GradeColumn, Site, number, squashed

# NAME_PARTICIPANT_assignsubmission_PLUGIN, as a folder or ahead of the file's name.
_DOWNLOAD = re.compile(r"(.*?)_(\d+)_assignsubmission(?:_[a-z]+)?_?")
_PARTICIPANT = re.compile(r"\D+(\d+)")
_ANONYMOUS = ("participant", "参与者", "參與者", "teilnehmerin", "participante")
_ITEM = re.compile(r"[^:：]+[:：] ?(.+?) ?[(（](?:Real|分数|实数|实得分|Punkte|Brut)[)）]")
_IDENTIFIER = ("Identifier", "标识符", "识别码", "識別碼", "Identifiant", "Identificador")
_GRADE = ("Grade", "成绩", "成績", "Bewertung", "Note", "Calificación")
_MOST = ("Maximum Grade", "最高成绩", "最高分", "Bestwertung", "Note maximale")
_EMAIL = ("Email address", "电子邮件地址", "电子邮件", "Email地址", "E-Mail-Adresse")


def _is_worksheet(export: Export) -> bool:
    """Whether it is one assignment's grading worksheet, and not the course's gradebook."""
    students = export.rows[export.header + 1 :]
    numbered = all(_PARTICIPANT.fullmatch(row[0]) for row in students)
    anonymous = any(squashed(row[0]).startswith(_ANONYMOUS) for row in students)
    headed = export.column(*_IDENTIFIER) == 0 and export.column(*_GRADE) is not None
    return numbered and (anonymous or headed)


class Moodle(Site):
    name = "Moodle"
    identifier = "moodle"

    def accounts(self, parts: Collection[str], known: Collection[str]) -> dict[str, Account]:
        return {
            part: Account(self.name, match[2], part, "" if anonymous else match[1])
            for part in parts
            if (match := _DOWNLOAD.match(part))
            for anonymous in [squashed(match[1]) in _ANONYMOUS]
        }

    def exported(self, export: Export) -> bool:
        split_name = export.column("First name", "名", "Vorname") is not None
        return _is_worksheet(export) or (split_name and export.column(*_EMAIL) is not None)

    def account_id(self, export: Export, row: Sequence[str]) -> str:
        match = _PARTICIPANT.fullmatch(row[0])
        return match[1] if match and _is_worksheet(export) else ""

    def is_late(self, export: Export, row: Sequence[str]) -> bool:
        status = export.column("Status", "状态")
        return status is not None and bool(re.search(r"\blate\b|迟交|晚交|之后", row[status]))

    def grade_columns(self, export: Export) -> list[GradeColumn]:
        if _is_worksheet(export):
            return super().grade_columns(export)
        return [
            GradeColumn(position, match[1])
            for position, heading in enumerate(export.headings)
            if (match := _ITEM.fullmatch(heading))
        ]

    def only_column(self, export: Export) -> GradeColumn | None:
        grade, most = export.column(*_GRADE), export.column(*_MOST)
        if grade is None or not _is_worksheet(export):
            return None
        points = None if most is None else number(export.rows[-1][most])
        return GradeColumn(grade, export.headings[grade], points)

    def how_to_upload(self, export: Export) -> str:
        if _is_worksheet(export):
            return "In Moodle's assignment: Upload grading worksheet."
        return "In Moodle: Grades, Import, CSV file; map users by email, and only this column."

    def feedback_file(self, account: Account, page: bytes) -> tuple[str, bytes] | None:
        match = _DOWNLOAD.match(account.part)
        assert match is not None
        separator = "/" if match[0] == account.part else ""
        return f"{match[0]}{separator}feedback.html", page
