"""From the bytes of a text file to its characters.

Statistical detectors need more text than the few names in a table of numbers. The two usual cases,
Chinese and Western European, are therefore recognised by the shape of their words, and
charset-normalizer judges the rest.
"""

import codecs
import re
from collections.abc import Iterable

import numpy as np
import pyarrow as pa

from solutions.common.errors import DataError, RegressionError, warn
from solutions.io.cells import quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    ("\ufeff".encode("gb18030"), "gb18030"),
)
_ALPHABETS = tuple(f"cp{page}" for page in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 874))
_CODE_PAGES = ("gb18030", "cp950", "cp932", "cp949", *_ALPHABETS)
_SYMBOLS = "€£¥¢°±²³µ·×÷§©®™‰–—‘’“”„«»…•¼½¾ºª¿¡´\u00a0"


def to_utf8(raw: bytes, encoding: str | None) -> bytes:
    """A text file in UTF-8, with no byte-order mark. Most need no decoding to become that."""
    rest = raw.removeprefix(codecs.BOM_UTF8)
    clean = 0 not in rest and not rest.startswith(codecs.BOM_UTF8) and not rest.endswith(b"\x1a")
    if clean and encoding in (None, "utf-8") and rest.isascii():
        return rest
    if not (clean and encoding in (None, "utf-8") and _is_utf8(rest)):
        return decode(raw, encoding).encode(errors="replace")
    if encoding is None and len(rest) == len(raw):
        _check_utf8(raw)
    return rest


def _is_utf8(raw: bytes) -> bool:
    ends = pa.py_buffer(np.array([0, len(raw)], dtype=np.int64))
    try:
        pa.Array.from_buffers(pa.large_string(), 1, [None, ends, pa.py_buffer(raw)]).validate(
            full=True
        )
    except pa.ArrowInvalid:
        return False
    return True


def decode(raw: bytes, encoding: str | None) -> str:
    """Decode a file by its byte-order mark, else by ``encoding``, else by detection.

    >>> decode("收入,年龄".encode("gbk"), None), decode("Größe".encode("cp1252"), None)
    ('收入,年龄', 'Größe')
    """
    marked = next((name for mark, name in _MARKS if raw.startswith(mark)), None)
    encoding = marked or encoding or _detect(raw)
    try:
        text = raw.decode(encoding)
    except LookupError:
        raise RegressionError(
            f"There is no text encoding called {encoding!r}. Try 'utf-8', 'gb18030' or 'cp1252'."
        ) from None
    except UnicodeError as error:
        line = raw.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise DataError(
            f"Line {line} is not valid {encoding}: the file is damaged, mixes encodings or uses "
            "another. Save it again as UTF-8, or name the right one with encoding=."
        ) from None
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in text:
        line = text.count("\n", 0, text.index("\x00")) + 1
        raise DataError(
            f"Line {line} holds a zero byte, so the file is damaged or is not a text file. "
            "Save the table again as CSV or .xlsx."
        )
    return text


def _detect(raw: bytes) -> str:
    head = raw[:4096].rstrip(b"\x00")
    if head.count(0) > len(head) / 20:
        even, odd = head[::2].count(0), head[1::2].count(0)
        if max(even, odd) > 4 * min(even, odd):
            return "utf-16-be" if even > odd else "utf-16-le"
        return "latin-1"  # Binary: it decodes, and is then refused for its zero bytes.
    if _is_utf8(raw):
        _check_utf8(raw)
        return "utf-8"
    words = _foreign_words(raw)
    valid = sum(len(word) for word in words if _read(word, "utf-8"))
    if valid > sum(map(len, words)) / 2 and not _is_chinese(words):
        return "utf-8"  # Mostly UTF-8: decoding names the line that is not.
    return _code_page(words)


def _check_utf8(raw: bytes) -> None:
    """A few GBK characters are valid UTF-8 by chance: 小时 reads as Сʱ."""
    words = [] if raw.isascii() else _foreign_words(raw)
    mixed = [word for word in _decoded(words, "utf-8") if not _in_one_alphabet(word)]
    if mixed and _is_chinese(words):
        if any(len(re.sub("[ -~]", "", word)) > 1 for word in mixed):
            raise _ambiguous(words, ("utf-8", "gb18030"))
        _offer(mixed[0].encode(), "utf-8", "gb18030")


def _foreign_words(raw: bytes) -> list[bytes]:
    """A sample of the distinct words that hold a byte outside ASCII."""
    first = re.search(rb"[\x80-\xff]", raw)
    start = max(first.start() - 100, 0) if first else 0
    # The second alternative keeps GB18030's four-byte characters, which contain digits, whole.
    word = rb"(?:[\x81-\xfe][0-9][\x81-\xfe][0-9]|[@-\xff])+"
    found = re.findall(word, raw[start : start + 200_000])
    if len(raw) > start + 200_000:
        found = found[:-1] or found
    return [word for word in dict.fromkeys(found) if not word.isascii()][:2000]


def _code_page(words: list[bytes]) -> str:
    chinese, western = _is_chinese(words), _is_western(words)
    if chinese and western:
        raise _ambiguous(words, ("gb18030", "cp1252"))
    if chinese:
        syllables = _hangul_syllables(words)
        if syllables >= 10:
            raise _ambiguous(words, ("gb18030", "cp949"))
        if syllables >= 5:
            _offer(words[0], "gb18030", "cp949")
        return "gb18030"
    if western:
        for word in words:
            # Central European and Turkish letters reuse the bytes of Western ones.
            rival = "cp1254" if re.search(rb"[\xd0\xdd\xde\xf0\xfd\xfe]", word) else "cp1250"
            ours, theirs = word.decode("cp1252"), _read(word, rival) or ""
            if ours != theirs and ours.isalpha() and theirs.isalpha():
                _offer(word, "cp1252", rival)
                break
        return "cp1252"
    return _ask_detector(words)


def _offer(word: bytes, chosen: str, rival: str) -> None:
    warn(
        f"The file was read as {chosen}, which gives {quoted(word.decode(chosen))}. "
        f"If that should be {quoted(word.decode(rival))}, pass encoding={rival!r}."
    )


def _ask_detector(words: list[bytes]) -> str:
    from charset_normalizer import from_bytes

    sample = b" ".join(words)
    matches = from_bytes(sample, cp_isolation=list(_CODE_PAGES))
    best = matches.best()
    if best is None or best.coherence < 0.3 or len(sample) < 100:
        likely = [match.encoding for match in matches][:3]
        raise _ambiguous(words, ["gb18030", *likely, "cp1252", "cp1250", "cp1251"])
    warn(
        f"The file was read as {best.encoding}, which gives {quoted(str(best))}. "
        "If that is wrong, name the right one with encoding=."
    )
    return best.encoding


def _read(raw: bytes, encoding: str) -> str | None:
    try:
        return raw.decode(encoding)
    except UnicodeDecodeError:
        return None


def _decoded(words: list[bytes], encoding: str) -> list[str]:
    """The words in an encoding, or no words if any is invalid in it."""
    return (_read(b" ".join(words), encoding) or "").split(" ") if words else []


def _in_one_alphabet(word: str) -> bool:
    return any(ord(letter) > 0x7FF for letter in word) or any(
        b"?" not in word.encode(page, "replace") for page in (*_ALPHABETS, "iso8859_16")
    )


def _is_chinese(words: list[bytes]) -> bool:
    """Whether GB18030 gives mostly everyday characters, which GB2312 puts in its first rows."""
    text = " ".join(_decoded(words, "gb18030"))
    codes = [letter.encode("gb18030") for letter in text if not letter.isascii()]
    everyday = sum(
        len(code) == 2 and code[1] >= 0xA1 and (0xB0 <= code[0] <= 0xD7 or code[0] in b"\xa1\xa3")
        for code in codes
    )
    inside_latin = len(re.findall(r"[A-Za-z][^\x00-\x7f][a-z]", text))
    return bool(codes) and everyday - inside_latin >= 0.75 * len(codes)


def _hangul_syllables(words: list[bytes]) -> int:
    """The distinct letters, if all are Korean in cp949; each Chinese one has an even chance."""
    letters = {c for word in _decoded(words, "cp949") for c in word if c.isalpha()}
    foreign = {letter for letter in letters if not letter.isascii()}
    return len(foreign) if all("가" <= letter <= "힣" for letter in foreign) else 0


def _is_western(words: list[bytes]) -> bool:
    """Whether cp1252 gives Latin words with a few accents, and symbols where symbols belong."""
    decoded = _decoded(words, "cp1252")
    if not any(decoded) or sum(len(w) > 1 and not re.search("[A-Za-z]", w) for w in decoded) > (
        len(decoded) / 4
    ):
        return False
    for word in decoded:
        if re.search(f"[{_SYMBOLS}]{{2}}[^\\W\\d]", word.replace("\u00a0", "")):
            return False
        for part in re.split("[–—‘’´·×\u00a0]", word):
            core = re.sub(r"[\[-`{-~@]", "", part.strip(_SYMBOLS + "[]"))
            if core and not core.isalpha():
                return False
            if re.search(r"[^\x00-\x7f]{4}|[a-zà-ÿ][À-ÞŠŽŒŸ]", core):
                return False
    return True


def _ambiguous(words: list[bytes], encodings: Iterable[str]) -> DataError:
    sample = b" ".join(words[:3])
    readings = {name: _read(sample, name) for name in encodings}
    offers = [f"encoding={name!r} gives {quoted(text)}" for name, text in readings.items() if text]
    return DataError(
        "The file does not say which encoding it uses, and its text does not settle it. "
        f"Pass the one that reads correctly, or save the file as UTF-8: {'; '.join(offers)}."
    )
