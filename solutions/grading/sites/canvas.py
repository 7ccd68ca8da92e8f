"""Canvas, after lib/content_zipper.rb and lib/gradebook_importer.rb in its source."""

import io
import json
import re
import zipfile
from collections import Counter
from collections.abc import Collection, Sequence

from solutions.grading.sites.site import Account, Export, GradeColumn, Site, number, squashed

# NAME[_LATE]_USER_ATTACHMENT_FILE, with anon_CODE for the name and user under anonymous marking.
_DOWNLOAD = re.compile(
    r"(?:(?P<early>LATE_)?(?P<code>anon_(?!\d+_)[a-z\d]+)"
    r"|(?P<name>[^\s.]*?)(?P<late>_LATE)?_(?P<user>\d+))"
    r"_(?:(?P<attachment>\d+)_.+|text\.html|link\.html)",
    re.IGNORECASE | re.ASCII,
)
_ASSIGNMENT = re.compile(r"(.*) \(\d+\)")
_MOST_UPLOADS = 3
_POINTS = "Points Possible"


def _by_chance(found: Sequence[re.Match[str]]) -> set[str]:
    """Names such as hw_1_900001_final, which a class has typed and which only look like ours.

    A class has many users, a user has one name, and an upload has a number of its own.
    """
    users = {(match["name"], match["user"]) for match in found}
    names = Counter(user for _, user in users)
    uploads = Counter(match["attachment"] for match in found if match["attachment"])
    alone = len(users) == 1 < len(found)

    def doubtful(match: re.Match[str]) -> bool:
        repeated = uploads[match["attachment"]] > 1
        if min(len(match["user"]), len(match["attachment"] or "text")) < 3:
            return alone or repeated or names[match["user"]] > 1
        return alone and (repeated or len(found) > _MOST_UPLOADS)

    return {match[0] for match in found if doubtful(match)}


class Canvas(Site):
    name = "Canvas"
    identifier = "canvas"
    imports_all = True
    # The importer compares the first heading as it stands, with any byte-order mark.
    encoding = "utf-8"

    def accounts(self, parts: Collection[str], known: Collection[str]) -> dict[str, Account]:
        found = [match for part in parts if (match := _DOWNLOAD.fullmatch(part))]
        doubtful = _by_chance([match for match in found if match["user"]])
        return {
            match[0]: Account(
                self.name,
                match["user"] or match["code"],
                match[0],
                match["name"] or "",
                late=bool(match["late"] or match["early"]),
            )
            for match in found
            if match[0] not in doubtful or match["user"] in known
        }

    def exported(self, export: Export) -> bool:
        named = export.column("Student", "LastName") == 0
        return named and export.column("ID") in (1, 2) and export.column("Section") is not None

    def account_id(self, export: Export, row: Sequence[str]) -> str:
        return row[export.column("ID") or 0]

    def is_student(self, export: Export, row: Sequence[str]) -> bool:
        """The rows of points and of posting policy are not, and nor is the Test Student."""
        sis = export.column("SIS User ID")
        name = squashed("".join(row[: export.column("ID")]))
        made_up = name in ("studenttest", "teststudent", "测验学生", "学生测验")
        made_up = made_up or any(re.fullmatch(r"[\da-f]{40}", cell) for cell in row[:5])
        return bool(self.account_id(export, row)) and not (made_up and not (sis and row[sis]))

    def grade_columns(self, export: Export) -> list[GradeColumn]:
        points = next((row for row in export.rows if _POINTS in row[0]), None)
        return [
            GradeColumn(position, match[1], number(points[position]) if points else None)
            for position, heading in enumerate(export.headings)
            if (match := _ASSIGNMENT.fullmatch(heading))
        ]

    def new_column(self, export: Export, title: str, most: float) -> list[str]:
        cells = zip(super().new_column(export, title, most), export.rows, strict=True)
        return [f"{most:g}" if _POINTS in row[0] else cell for cell, row in cells]

    def how_to_upload(self, export: Export) -> str:
        return "In Canvas: Grades, Import."

    def feedback_file(self, account: Account, page: bytes) -> tuple[str, bytes] | None:
        """Canvas shows it under the name of the student's upload, so it must be of that type."""
        match = _DOWNLOAD.fullmatch(account.part)
        if not (match and match["user"] and match["attachment"]):
            return None
        if account.part.lower().endswith(".ipynb"):
            return account.part, _as_notebook(page)
        if account.part.lower().endswith(".zip"):
            buffer = io.BytesIO()
            with zipfile.ZipFile(buffer, "w") as archive:
                archive.writestr(zipfile.ZipInfo("feedback.html"), page)
            return account.part, buffer.getvalue()
        return f"{account.part}.html", page


def _as_notebook(page: bytes) -> bytes:
    body = page.decode().partition("<main>")[2].rpartition("</main>")[0]
    # Without blank lines it is one block of HTML, which Markdown leaves alone.
    lines = [line.strip().replace("$", "&#36;") for line in body.splitlines() if line.strip()]
    cell = {"cell_type": "markdown", "metadata": {}, "source": "\n".join(lines)}
    notebook = {"cells": [cell], "metadata": {}, "nbformat": 4, "nbformat_minor": 4}
    return json.dumps(notebook, ensure_ascii=False).encode()
