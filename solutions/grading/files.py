"""The files of grading: versioned records, and names that every system accepts."""

import json
import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from solutions.common.errors import RegressionError
from solutions.io.writing import write

FORMAT = 1
# The records that have moved on from format 1, every field of which they still read.
_LATER_FORMATS = {"assignment": 2, "gradebook": 2}


def write_new(contents: Mapping[Path, bytes]) -> None:
    """Write all of the files, or none if one of them would replace different work."""
    for path, content in contents.items():
        if path.exists() and path.read_bytes() != content:
            raise RegressionError(
                f"{path} exists and differs from what would be written. Choose another folder "
                "with -o, or remove it."
            )
    for path, content in contents.items():
        write(path, content)


def check_closed(paths: Iterable[Path]) -> None:
    """Refuse to go on while one of the files cannot be replaced, as Excel causes on Windows."""
    for path in paths:
        try:
            path.open("r+b").close()
        except (FileNotFoundError, NotADirectoryError):
            continue
        except PermissionError:
            raise RegressionError(
                f"{path} is open in another program, or is read-only. Close it and run the "
                "command again: nothing was replaced, and no notebook will be run twice."
            ) from None


def write_record(path: Path, kind: str, fields: Mapping[str, Any]) -> None:
    """Write JSON that says what it is, and in which version of the format."""
    version = _LATER_FORMATS.get(kind, FORMAT)
    record = {"format": f"regbook {kind}", "format_version": version, **fields}
    write(path, (json.dumps(record, indent=1, ensure_ascii=False) + "\n").encode(errors="replace"))


def read_record(path: Path, kind: str) -> dict[str, Any]:
    """The fields that :func:`write_record` was given."""
    try:
        record: dict[str, Any] = json.loads(path.read_bytes())
        newer = record.pop("format_version") > _LATER_FORMATS.get(kind, FORMAT)
        known = record.pop("format") == f"regbook {kind}"
    except (ValueError, KeyError, TypeError, AttributeError):
        known = False
    if not known:
        raise RegressionError(f"{path} is damaged, or is not the {kind} file that regbook writes.")
    if newer:
        raise RegressionError(f"{path} comes from a newer version of regbook. Please upgrade.")
    return record


def file_names(labels: Iterable[str]) -> list[str]:
    """A distinct and harmless stem for each label, also where case is ignored.

    >>> file_names(["../a b", "A_b", "con"])
    ['a_b', 'A_b-2', 'con_']
    """
    taken: dict[str, str] = {}
    for label in labels:
        base = re.sub(r"[^\w-]+", "_", label).strip("_-")[:50] or "unnamed"
        if re.fullmatch(r"(?i)con|prn|aux|nul|(com|lpt)\d", base):
            base += "_"
        stem, count = base, 1
        while stem.casefold() in taken:
            count += 1
            stem = f"{base}-{count}"
        taken[stem.casefold()] = stem
    return list(taken.values())


def on_disk(name: str) -> str:
    """A name that can be opened under any locale: as UTF-8 where the locale cannot spell it."""
    try:
        os.fsencode(name)
    except UnicodeError:
        return os.fsdecode(name.encode())
    return name


def readable(name: str) -> str:
    """A name from the system as text, also if it is in UTF-8 or GBK and the locale is not."""
    if re.search("[\udc80-\udcff]", name):
        raw = os.fsencode(name)
        for encoding in ("utf-8", "gb18030"):
            try:
                return raw.decode(encoding)
            except UnicodeError:
                continue
        return raw.decode("latin-1")
    return name
