"""Read the glossary's entries, and find their names in running text."""

import re
import unicodedata
from dataclasses import dataclass

_IRREGULAR = {"matrices": "matrix", "indices": "index", "hypotheses": "hypothesis"}


@dataclass(frozen=True)
class Entry:
    """A term, as its Markdown has it. ``pages`` are those that teach it, without a suffix."""

    headword: str
    synonyms: tuple[str, ...]
    functions: tuple[str, ...]
    pages: tuple[str, ...]

    @property
    def term(self) -> str:
        """The headword without the symbol or the abbreviation that follows it."""
        return re.split(r", \$| \(", self.headword)[0]

    @property
    def other_names(self) -> tuple[str, ...]:
        return (*re.findall(r" \((.+)\)$", self.headword), *self.synonyms)

    @property
    def phrases(self) -> set[str]:
        return {phrase(name) for name in (self.term, *self.other_names)}


def entries(markdown: str) -> list[Entry]:
    """The entries of book/glossary.md, in the form that docs/authoring.md gives."""
    pages = {
        label: path.removeprefix("../") if "/" in path else f"book/{path}"
        for label, path in re.findall(r"(?m)^\[(.+)\]: (\S+)\.\w+$", markdown)
    }
    return [
        Entry(
            headword,
            tuple(re.findall(r"\*(.+?)\*", text.partition(" Also ")[2])),
            tuple(re.findall(r"`~(solutions\.[\w.]+)`", text)),
            tuple(pages[label] for label in re.findall(r"\[(Chapter \d+|Appendix)\]", text)),
        )
        for headword, text in re.findall(r"(?m)^(.+?) · .+\n: (.+)$", markdown)
    ]


def words(text: str) -> list[str]:
    """The words in small letters, without accents, possessives or punctuation."""
    plain = unicodedata.normalize("NFKD", re.sub(r"['’]s\b", "", text.lower()))
    return re.findall(r"[a-z0-9]+", re.sub(r"[\u0300-\u036f]", "", plain))


def phrase(text: str) -> str:
    """The text's words, made singular and set off by spaces, so that ``in`` finds whole words."""
    return "".join(f" {_singular(word)} " for word in words(text))


def _singular(word: str) -> str:
    return _IRREGULAR.get(word) or re.sub(r"(?<=..[^s])s$", "", re.sub(r"(?<=..)ies$", "y", word))
