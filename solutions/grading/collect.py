"""Find the submissions in files, folders and zips. A zip is read in memory and never unpacked."""

import io
import itertools
import os
import re
import unicodedata
import zipfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO

from solutions.common.errors import RegressionError
from solutions.grading.files import readable
from solutions.grading.running import limits
from solutions.grading.submission import NOT_A_NOTEBOOK, Submission, clean, read_submission

_UTF8_NAME = 0x800
_OURS = ("grades.", "gradebook.", "class.html", "upload.", "feedback.zip", "by-hand.", "~$by-hand.")


@dataclass
class _Room:
    """What a zip, with the zips inside it, may still unpack to."""

    size: int
    entries: int


def collect(paths: Sequence[Path], skip: Path) -> list[Submission]:
    """Every file that is not hidden or below ``skip``, as a submission."""
    for path in paths:
        if not path.exists():
            raise RegressionError(f"{path} does not exist.")
    found: list[Submission] = []
    seen: set[Path] = set()
    for path in paths:
        if path.is_dir():
            inside = [file for file in _walk(path, skip.resolve()) if file.resolve() not in seen]
            parent, names = path.resolve().name, [file.relative_to(path).parts for file in inside]
        else:
            inside = [] if path.resolve() in seen else [path]
            parent, names = path.absolute().parent.name, [(file.name,) for file in inside]
        seen.update(file.resolve() for file in inside)
        here: list[Submission] = []
        for file, name in zip(inside, names, strict=True):
            blank = _below(Submission((), readable(parent)), [readable(part) for part in name])
            here += _open(blank, partial(_binary, file), None, 0)
        if len(paths) == 1 and inside == [path] and here and here[0].path == (here[0].path[0],):
            _refuse_if_useless(path, here[0])
        found += _without_shared_folders(here, path)
    return found


def _refuse_if_useless(path: Path, only: Submission) -> None:
    if only.fault and path.suffix.lower() != ".ipynb":
        raise RegressionError(f"{path} cannot be graded. {only.fault[1]}")


def _binary(file: Path) -> IO[bytes]:
    return file.open("rb")


def _hidden(name: str) -> bool:
    junk = ("__MACOSX", "__pycache__", "Thumbs.db", "desktop.ini")
    return name in junk or name.startswith("._") or (name[:1] == "." and name[-6:] != ".ipynb")


def _walk(folder: Path, skip: Path) -> Iterator[Path]:
    for root, folders, names in os.walk(folder):
        here = Path(root)
        marks = [skip / "feedback", skip / "written"] if skip == folder.resolve() else [skip]
        folders[:] = sorted(
            name for name in folders if not _hidden(name) and (here / name).resolve() not in marks
        )
        for name in sorted(names):
            ours = here.resolve() == skip and name.startswith(_OURS)
            special = (here / name).exists() and not (here / name).is_file()
            if not (_hidden(name) or ours or special):
                yield here / name


def _below(holder: Submission, parts: Sequence[str]) -> Submission:
    path = (*holder.path, *(unicodedata.normalize("NFC", clean(part)) for part in parts))
    return Submission(path, path[-2] if len(path) > 1 else holder.parent)


def _without_shared_folders(found: list[Submission], named: Path) -> list[Submission]:
    levels = zip(*(submission.path[:-1] for submission in found), strict=False)
    shared = len(list(itertools.takewhile(lambda names: len(set(names)) == 1, levels)))
    outer = found[0].path[:shared] if found else ()
    holder = named.resolve() if named.is_dir() else named.absolute().parent
    outer = (unicodedata.normalize("NFC", readable(holder.name)), *outer)
    # The instructor's own name for a class, such as stat_301_2026_fall, is no Canvas account.
    whole_class = not named.is_dir() and sum(s.is_notebook for s in found) > 1
    above = tuple(
        name
        for depth, name in enumerate(outer)
        if re.search("_assignsubmission|_attempt_", name)
        or (name.lower().endswith(".zip") and not (depth == 1 and whole_class))
    )
    return [replace(s, path=s.path[shared:], above=above) for s in found]


def _open(
    blank: Submission, opener: Callable[[], IO[bytes]], room: _Room | None, depth: int
) -> list[Submission]:
    def failed(status: str, reason: str) -> list[Submission]:
        return [replace(blank, fault=(status, reason))]

    suffix = PurePosixPath(blank.path[-1]).suffix.lower()
    renamed = blank.path[-1].lower().endswith((".ipynb.txt", ".ipynb.json"))
    if suffix not in (".ipynb", ".zip") and not renamed:
        return failed(NOT_A_NOTEBOOK, "It is not a notebook (.ipynb) or a zip of notebooks.")
    try:
        with opener() as file:
            if suffix == ".zip" and room is None:
                return _unzip(blank, file, _Room(limits.ZIP_BYTES, limits.ZIP_ENTRIES), 1)
            # The sizes that a zip declares can lie, so count what is read.
            most = min(limits.NOTEBOOK_BYTES, max(room.size, 0) if room else limits.ZIP_BYTES)
            content = file.read(most + 1)
        if room:
            room.size -= len(content)
        if len(content) > most:
            if most < limits.NOTEBOOK_BYTES:
                return failed("too large", "Its zip unpacks to more than the limit. Split the zip.")
            return failed("too large", f"The file is larger than {most // limits.MB} MB.")
        if suffix != ".zip":
            return [read_submission(blank, content)]
        if room is None or depth >= limits.ZIP_DEPTH:
            return failed("unreadable", f"Zips are nested more than {limits.ZIP_DEPTH} deep.")
        return _unzip(blank, io.BytesIO(content), room, depth + 1)
    except Exception as error:  # Each codec of a zip has an error type of its own.
        locked = "password" in str(error)
        cause = "it needs a password" if locked else getattr(error, "strerror", None) or error
        return failed("unreadable", f"The file cannot be read: {clean(cause, 120)}.")


def _unzip(holder: Submission, file: IO[bytes], room: _Room, depth: int) -> list[Submission]:
    with zipfile.ZipFile(file) as archive:
        entries = archive.infolist()
        if len(entries) > room.entries:
            reason = f"The zip holds more than {limits.ZIP_ENTRIES:,} entries."
            return [replace(holder, fault=("too large", reason))]
        room.entries -= len(entries)
        found = []
        for entry, name in zip(entries, _names(entries), strict=True):
            parts = [p for p in name.replace("\\", "/").split("/") if p not in ("", ".", "..")]
            if parts and name[-1] not in "/\\" and not any(map(_hidden, parts)):
                found += _open(_below(holder, parts), partial(archive.open, entry), room, depth)
    return found or [replace(holder, fault=("empty", "The zip holds no files."))]


def _names(entries: Sequence[zipfile.ZipInfo]) -> list[str]:
    """The names as written: macOS uses UTF-8 and Chinese Windows GBK, and neither says so."""

    def decoded(entry: zipfile.ZipInfo, encoding: str) -> str | None:
        try:
            unmarked = not entry.flag_bits & _UTF8_NAME
            return entry.filename.encode("cp437").decode(encoding) if unmarked else entry.filename
        except UnicodeError:
            return None

    legacy = [entry for entry in entries if decoded(entry, "utf-8") is None]
    # Western names can pass for rare GBK characters, but not for the everyday ones of GB 2312.
    if any(decoded(entry, "gb2312") for entry in legacy):
        # A short name in GBK can happen to be valid UTF-8, so the zip as a whole decides.
        order = ["gb18030", "utf-8"] if all(decoded(e, "gb18030") for e in entries) else []
        order = order or ["utf-8", "gb18030"]
    else:
        order = ["utf-8"]
    return [
        next(filter(None, (decoded(entry, encoding) for encoding in order)), entry.filename)
        for entry in entries
    ]
