"""Reading a class list or a course site's export, as it comes."""

import re
import warnings
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from solutions.common.errors import DataError, RegressionError, listing, warn
from solutions.grading.sites import site_of
from solutions.grading.sites.site import Export, squashed
from solutions.grading.student import Student

# Headings as they read without case, spaces or punctuation. The first column of identifiers that
# is filled in for everybody labels the students.
_IDENTIFIERS = (
    ("number", "student(id|number|no)|(学生)?(学号|學號)(工号)?|工号学号"),
    ("number", "id"),
    ("number", "idnumber|sisuserid|idnummer|numérodidentification|id号码?"),
    ("username", "username|sisloginid|login(id)?|netid|用户名|账号|anmeldename"),
    ("student", "student"),
    ("number", "matric(ulation)?(number|no)|matricule|matrikel(nummer|nr)"),
    ("email", "e?mail(address|adresse|地址)?|电子邮件(地址)?|(电子)?邮箱|adressedecourriel"),
    ("participant", "identifier|标识符|识别码|識別碼|identifiant|identificador"),
)
_FULL_NAME = "name|fullname|studentname|(学生)?姓名|全名|vollständigername|nomcomplet"
_GIVEN_NAME = "firstnames?|givennames?|名字?|vorname|prénom|nombre"
_FAMILY_NAME = "lastname|surname|familyname|姓氏?|nachname|nom(defamille)?|apellidos?"
_ANY = "|".join([_FULL_NAME, _GIVEN_NAME, _FAMILY_NAME, *(p for _, p in _IDENTIFIERS)])
_TITLE_ROWS = 20


def read_roster(path: Path, encoding: str | None = None) -> list[Student]:
    """The students of a CSV or Excel file with a column of ids, of names, or of both."""
    return list(students_in(read_export(path, encoding)).values())


def read_export(path: Path, encoding: str | None = None) -> Export:
    """A roster's cells, once it is known to list distinct students."""
    from solutions.io.reading import read_table

    try:
        with warnings.catch_warnings(record=True, action="always") as caught:
            table = read_table(
                path, header=0, text=True, totals="keep", short_rows="pad", encoding=encoding
            )
    except RegressionError as error:
        message = re.sub(r"encoding='?([\w-]*)'?", r"--encoding \1", str(error))
        if re.search(r"\b[a-z_]+=", message):
            message += " For a roster, save just the headings and the students in a new file."
        raise DataError(f"Roster: {message}") from error
    for said in (str(each.message) for each in caught or ()):
        # A line to sign on ends in a colon. No option of ours takes the reader's advice.
        if not re.search("[:：]'", said):
            warn("Roster: " + re.sub(r" [^.]*\b[a-z_]+=.*", "", said))
    rows = [[cell if isinstance(cell, str) else "" for cell in row] for row in table.to_numpy()]
    known = [len({row[j] for j in _headed(row, _ANY)}) for row in rows[:_TITLE_ROWS]]
    if not any(known):
        raise DataError(
            f"{path} needs a column headed id, student, username, email, name, 学号 or 姓名. Its "
            f"first row is {listing(rows[0])}."
        )
    export = Export(rows, known.index(max(known)), path.suffix.lower() == ".xlsx")
    try:
        students = students_in(export)
    except DataError as error:
        raise DataError(f"{path} {error}") from None
    unread = [heading for heading in export.headings if not _headed([heading], _ANY)]
    if unread and not any(student.aliases for student in students.values()):
        warn(
            f"{path} has no column that is known to hold ids, so the names serve as ids. If one "
            f"of {listing(unread)} does, head it id."
        )
    return export


def _headed(headings: Sequence[str], pattern: str) -> list[int]:
    return [j for j, heading in enumerate(headings) if re.fullmatch(pattern, squashed(heading))]


def _name(headings: Sequence[str], row: Sequence[str]) -> str:
    full, given, family = (
        next((row[j] for j in _headed(headings, pattern)), "")
        for pattern in (_FULL_NAME, _GIVEN_NAME, _FAMILY_NAME)
    )
    if re.fullmatch("[\u3400-\u9fff]+", family + given):
        return full or family + given
    return " ".join((f"{given} {family}" if given and family else full or given or family).split())


def _student_rows(export: Export, columns: Sequence[int]) -> dict[int, list[str]]:
    """Leave out the site's own rows, headings repeated for a new page, and lines to sign on."""
    site, found = site_of(export), {}
    for number, row in enumerate(export.rows[export.header + 1 :], export.header + 1):
        cells = {row[j] for j in columns} - {""}
        remark = all(re.search("[:：]|^(合计|总计|共.*人)$", cell) for cell in cells)
        if not remark and row != export.headings and site.is_student(export, row):
            found[number] = [" ".join(cell.split()) for cell in row]
    return found


def students_in(export: Export) -> dict[int, Student]:
    """The students of a roster, by the position of their row."""
    site, headings = site_of(export), export.headings
    read = _headed(headings, _ANY)
    if twice := [h for h, count in Counter(headings[j] for j in read).items() if count > 1]:
        raise DataError(f"has two columns headed {twice[0]!r}. Put the students in one list.")
    rows = _student_rows(export, read)
    if not rows:
        raise DataError("lists no students.")
    kinds = {j: kind for kind, pattern in _IDENTIFIERS for j in _headed(headings, pattern)}
    kinds = {j: kind for j, kind in kinds.items() if any(row[j] for row in rows.values())}
    names = {number: _name(headings, row) for number, row in rows.items()}
    # "Student" holds the names when another column holds the ids.
    firm = [j for j, kind in kinds.items() if kind in ("number", "username")]
    for j in _headed(headings, "student") if firm and not any(names.values()) else ():
        names = {number: row[j] for number, row in rows.items()}
        kinds.pop(j, None)
    full = [j for j in kinds if all(row[j] for row in rows.values())]
    label = next(iter(full or kinds), None)

    students = {}
    for count, (number, row) in enumerate(rows.items(), 1):
        if label is None:
            students[number] = Student(names[number])
            continue
        if not row[label]:
            who = f" ({names[number]})" if names[number] else ""
            raise DataError(f"lacks an id: student {count}{who} has no {headings[label]!r}.")
        aliases: dict[str, str] = {}
        for j, kind in kinds.items():
            if site.account_id(export, row) and (kind == "participant" or headings[j] == "ID"):
                aliases[site.identifier] = site.account_id(export, row)
            elif row[j] and kind != "student":
                aliases[squashed(headings[j]) if kind in aliases else kind] = row[j]
        students[number] = Student(row[label], names[number], aliases=aliases)
    counts = Counter(student.id.casefold() for student in students.values())
    if repeated := [s.id for s in students.values() if counts[s.id.casefold()] > 1]:
        raise DataError(f"lists {repeated[0]!r} more than once. Each student needs a unique id.")
    return students
