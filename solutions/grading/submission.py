"""What one handed-in file holds: its code, and what it claims to be."""

import contextlib
import hashlib
import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from solutions.grading.files import FORMAT
from solutions.grading.student import Student

NOT_A_NOTEBOOK = "not a notebook"

_DATA_CALL = re.compile(r"""exercise_data\(\s*["']([\w-]+)["']\s*,\s*seed\s*=\s*(\d{1,19})""")
_TYPED_ID = re.compile(
    r"""(?m)^[ \t]*STUDENT_ID[ \t]*=[ \t]*(?:["']([^"'\n]{0,200})["']|(\d{1,30})\b)"""
)
_IMAGES = ("image/png", "image/jpeg", "image/gif", "image/svg+xml")


@dataclass(frozen=True)
class Cell:
    """A cell as it was saved. ``shown`` has its stored outputs and attachments, by media type."""

    kind: str
    source: str
    role: str = ""
    exercise: str = ""
    shown: tuple[tuple[str, str], ...] = ()


@dataclass(frozen=True)
class Submission:
    """A file, with the ``fault`` that keeps it from being marked or else its code cells.

    ``path`` is its place below the folder or zip that was named, and ``parent`` the name of
    whatever holds it. ``above`` is what all the files of that folder or zip have ahead of their
    path. ``saved`` has every cell, for a person to read. The rest are the notebook's claims,
    which an assignment's record overrides.
    """

    path: tuple[str, ...]
    parent: str = ""
    fault: tuple[str, str] | None = None
    cells: tuple[str, ...] = ()
    digest: str = ""
    assignment: str = ""
    chapter: int | None = None
    exercises: tuple[str, ...] = ()
    student: Student | None = None
    seeds: Mapping[str, int] = field(default_factory=dict)
    typed_id: str = ""
    above: tuple[str, ...] = ()
    saved: tuple[Cell, ...] = ()

    @property
    def file(self) -> str:
        return "/".join(self.path)

    @property
    def is_notebook(self) -> bool:
        """Whether it was meant as a notebook, even if it cannot be read."""
        return self.fault is None or self.fault[0] != NOT_A_NOTEBOOK


def clean(text: object, most: int = 300) -> str:
    """Text from a student's file or process as one short line that can be written anywhere."""
    line = " ".join(re.sub(r"\x1b\[[\d;]*m|[\x00-\x1f\x7f]", " ", str(text)[: 2 * most]).split())
    return line.encode(errors="replace").decode()[:most]


def _json(content: bytes) -> Any:
    try:
        return json.loads(content)
    except UnicodeError:
        return json.loads(content.decode("gb18030"))


def _text(lines: Any) -> str:
    return "".join(lines).encode(errors="replace").decode()


def _shown(cell: Any) -> Iterator[tuple[str, str]]:
    bundles = list(cell.get("attachments", {}).values())
    for output in cell.get("outputs", ()):
        bundles.append(output.get("data") or {"text/plain": output.get("text", "")})
    for bundle in bundles:
        if kind := next((kind for kind in (*_IMAGES, "text/plain") if bundle.get(kind)), None):
            yield kind, _text(bundle[kind])


def _saved(cell: Any) -> Cell:
    """As much of a cell as is intact."""
    found = Cell(str(cell["cell_type"]), "")
    with contextlib.suppress(KeyError, TypeError, AttributeError):
        found = replace(found, source=_text(cell["source"]))
        found = replace(found, shown=tuple(_shown(cell)))
    with contextlib.suppress(KeyError, TypeError, AttributeError):
        mark = cell["metadata"]["regbook"]
        found = replace(found, role=str(mark["role"]), exercise=str(mark.get("exercise", "")))
    return found


def read_submission(blank: Submission, content: bytes) -> Submission:
    """Read a notebook as leniently as Jupyter does: only its code has to be intact."""
    if not content.strip():
        return replace(blank, fault=("empty", "The file is empty."))
    try:
        notebook = _json(content)
        sources = (c["source"] for c in notebook["cells"] if c["cell_type"] == "code")
        cells = tuple(map(_text, sources))
    except (ValueError, KeyError, TypeError, RecursionError):
        reason = "The file is damaged, cut short or not a Jupyter notebook."
        return replace(blank, fault=("unreadable", reason))
    if not any(cell.strip() for cell in cells):
        return replace(blank, fault=("empty", "The notebook holds no code."))
    typed = [quoted or bare for quoted, bare in _TYPED_ID.findall("\n".join(cells))]
    found = replace(
        blank,
        typed_id=clean(next(filter(str.strip, reversed(typed)), "")),
        saved=tuple(map(_saved, notebook["cells"])),
        cells=cells,
        digest=hashlib.sha256(content).hexdigest(),
        seeds={name: int(seed) for name, seed in _DATA_CALL.findall("\n".join(cells))},
    )
    try:
        return _with_claims(found, notebook["metadata"]["regbook"])
    except (ValueError, KeyError, TypeError, AttributeError, OverflowError):
        return found


def _with_claims(found: Submission, about: dict[str, Any]) -> Submission:
    if about["format_version"] > FORMAT:
        return found
    student = None
    if "student" in about:
        own = about["student"]
        seeds = {str(name): abs(int(seed)) for name, seed in own["seeds"].items()}
        student = Student(clean(own["id"]), clean(own["name"]), seeds)
    return replace(
        found,
        assignment=clean(about.get("assignment", "")),
        chapter=int(about["chapter"]) if "chapter" in about else None,
        exercises=tuple(clean(item) for item in about.get("exercises", ())),
        student=student,
        seeds=student.seeds if student else {},
    )
