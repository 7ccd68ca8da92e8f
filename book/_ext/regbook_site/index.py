"""Make the index from the glossary's terms, the chapters' sections and the library's functions."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util.docutils import SphinxDirective
from sphinx.util.nodes import make_refnode

from regbook_site.glossary import Entry, entries, phrase, words

_TEACHING = re.compile(r"chapters/|book/appendix$")
_END_MATTER = {"Summary", "Further reading"}  # These count only for what they define.
_MENTIONS = 2  # So many make a section one of a term's main uses.
_MOST = 5  # The most uses that an entry lists.
# These have other senses too, so they count only in the chapters that the glossary names.
EVERYDAY = {
    *("balance", "block", "cell", "component", "control", "degree", "error", "estimate", "factor"),
    *("finding", "level", "moment", "overlap", "power", "return", "root", "term", "tolerance"),
    *("trace", "treatment", "updating", "consistent", "efficient", "conservative", "experiment"),
    *("adjusting", "rank", "tail", "fold"),
}


@dataclass(frozen=True)
class Section:
    """What a section says outside its subsections. The text is held as ``phrase`` gives it."""

    page: str
    anchors: tuple[str, ...]  # Its own, then those of the sections around it.
    title: str
    prose: str
    bold: frozenset[str]
    calls: frozenset[str]


class Placeholder(nodes.General, nodes.Element):
    """Where the index goes, once every page has been read."""


class Directive(SphinxDirective):
    def run(self) -> list[nodes.Node]:
        self.env.metadata[self.env.docname]["book_index"] = True
        # Sphinx loads MathJax only for a page in which it has read some math.
        return [Placeholder("", nodes.math())]


def always_rewritten(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """The index depends on every chapter, so a partial build must write it again."""
    return [page for page, metadata in env.metadata.items() if "book_index" in metadata]


def collect(app: Sphinx, doctree: nodes.document) -> None:
    page = app.env.docname
    if _TEACHING.match(page):
        app.env.metadata[page]["book_sections"] = list(_sections(doctree, page, ()))


def _sections(parent: nodes.Element, page: str, around: tuple[str, ...]) -> Iterator[Section]:
    for section in parent.children:
        if not isinstance(section, nodes.section) or section[0].astext() == "Exercises":
            continue
        own = [child for child in section.children if not isinstance(child, nodes.section)]
        paragraphs = [each for child in own for each in child.findall(nodes.paragraph)]
        bold = [each for paragraph in paragraphs for each in paragraph.findall(nodes.strong)]
        blocks = [each for child in own for each in child.findall(nodes.literal_block)]
        code = "\n".join(b.astext() for b in blocks if b.get("language", "").startswith("ipython"))
        anchors = (section["ids"][0], *around)
        yield Section(
            page,
            anchors,
            section[0].astext(),
            "|".join(phrase(each.astext()) for each in paragraphs),
            frozenset(phrase(each.astext()) for each in bold),
            frozenset(re.findall(r"(?<![\w.])([\w.]+)\(", code)),
        )
        yield from _sections(section, page, anchors)


def places(entry: Entry, sections: list[Section]) -> tuple[list[Section], list[Section]]:
    """The sections that define a term, and those that use it most, each in the book's order."""
    names = entry.phrases
    if phrase(entry.term).strip() in EVERYDAY:
        sections = [section for section in sections if section.page in entry.pages]

    def weight(section: Section) -> int:
        heading = any(name in phrase(section.title) for name in names)
        return 100 * heading + max(section.prose.count(name) for name in names)

    weights = {section: weight(section) for section in sections}
    teaching = [each for each in sections if weights[each] and each.title not in _END_MATTER]
    ranked = sorted(teaching, key=lambda each: -weights[each])
    defining = {section for section in sections if names & section.bold}
    for page in set(entry.pages) - {section.page for section in defining}:
        defining.update([section for section in ranked if section.page == page][:1])
    # A chapter's opening only lists what is to come.
    uses = [each for each in ranked if each not in defining and len(each.anchors) > 1]
    main = [section for section in uses if weights[section] >= _MENTIONS][:_MOST]
    return [each for each in sections if each in defining], [e for e in sections if e in main]


def fill(app: Sphinx, doctree: nodes.document, page: str) -> None:
    for placeholder in list(doctree.findall(Placeholder)):
        placeholder.replace_self(_Writer(app, page).index())


class _Writer:
    def __init__(self, app: Sphinx, page: str) -> None:
        self.app, self.page = app, page
        pages = sorted(app.env.metadata, key=lambda name: (name.startswith("book/"), name))
        self.sections: list[Section] = [
            section for name in pages for section in app.env.metadata[name].get("book_sections", [])
        ]
        self.objects = app.env.domaindata["py"]["objects"]

    def index(self) -> list[nodes.Node]:
        lines = sorted([*self._terms(), *self._functions()], key=_name)
        letters = nodes.paragraph(classes=["book-letters"])
        groups: list[nodes.Node] = []
        for letter, group in groupby(lines, lambda line: _name(line)[0][0]):
            heading = nodes.rubric("", letter.upper(), ids=[f"letter-{letter}"])
            groups += [heading, nodes.container("", *group, classes=["book-index"])]
            letters += [nodes.reference("", letter.upper(), refid=f"letter-{letter}"), _text(" ")]
        return [letters, *groups]

    def _terms(self) -> Iterator[nodes.paragraph]:
        glossary = entries((self.app.srcdir / "book" / "glossary.md").read_text(encoding="utf-8"))
        for entry in glossary:
            links = self._section_links(*places(entry, self.sections))
            links += [self._function(name) for name in entry.functions if name in self.objects]
            anchor = "term-" + "-".join(words(entry.headword))
            yield _line(_with_math(entry.headword), links, ids=[anchor])
            for name in entry.other_names:
                if words(name)[0] != words(entry.term)[0]:  # Or it would stand beside its target.
                    see = nodes.reference("", "", *_with_math(entry.term), refid=anchor)
                    pointer = nodes.inline("", "", nodes.emphasis("", "see"), _text(" "), see)
                    yield _line(_with_math(name), [pointer], ids=[])

    def _functions(self) -> Iterator[nodes.paragraph]:
        for name, found in self.objects.items():
            if found.objtype == "function" and not found.aliased:
                short = name.removeprefix("solutions.")
                callers = [section for section in self.sections if short in section.calls]
                links = self._section_links([], callers)[:_MOST]
                yield _line([self._function(name)], links, ids=[])

    def _function(self, name: str) -> nodes.Element:
        found, code = self.objects[name], nodes.literal("", name.removeprefix("solutions."))
        return make_refnode(self.app.builder, self.page, found.docname, found.node_id, code)

    def _section_links(self, defining: list[Section], uses: list[Section]) -> list[nodes.Element]:
        links: dict[str, nodes.Element] = {}
        for section in [*defining, *uses]:
            label = self._label(section)
            shown = nodes.strong("", label) if section in defining else _text(label)
            target = (section.page, section.anchors[0])
            link = make_refnode(self.app.builder, self.page, *target, shown, section.title)
            links.setdefault(label.split()[0], link)  # One for each number, one for the appendix.
        return list(links.values())

    def _label(self, section: Section) -> str:
        """The number that a reader of the printed book can look up. The appendix has titles."""
        numbers = self.app.env.toc_secnumbers.get(section.page, {})
        for key in [*(f"#{anchor}" for anchor in section.anchors), ""]:
            if numbers.get(key):
                return ".".join(map(str, numbers[key]))
        return f"Appendix ({section.title})"


def _text(text: str) -> nodes.Node:
    return nodes.Text(text)


def _with_math(markdown: str) -> list[nodes.Node]:
    pieces = enumerate(markdown.split("$"))
    return [nodes.math("", piece) if place % 2 else _text(piece) for place, piece in pieces]


def _line(name: list[nodes.Node], links: list[nodes.Element], ids: list[str]) -> nodes.paragraph:
    line = nodes.paragraph("", "", nodes.inline("", "", *name), ids=ids)
    for link in links:
        line += [_text(", "), link]
    return line


def _name(line: nodes.paragraph) -> list[str]:
    return words(line[0].astext())
