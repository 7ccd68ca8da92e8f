"""Give each markup form of docs/authoring.md the class that book.css styles."""

import re

from docutils import nodes
from sphinx.application import Sphinx

NUMBERED = re.compile(
    r"(Figure|Theorem|Proposition|Lemma|Corollary|Definition) ((?:\d+|A)\.\d+)(?!\d)"
)
# A printed message should wrap. A printed table, whose columns have gaps, should scroll.
_LONG_SENTENCE = re.compile(r"(?m)^(?!.*\S {2,}\S).{90,}$")
_BOXES = {
    "In this chapter": "objectives",
    "In this appendix": "objectives",
    "Definition": "definition",
    **dict.fromkeys(["Theorem", "Proposition", "Lemma", "Corollary"], "result"),
    "Note": "aside",
    "Warning": "caution",
}


def style(app: Sphinx, doctree: nodes.document) -> None:
    for quote in list(doctree.findall(nodes.block_quote)):
        _box(quote)
    for paragraph in doctree.findall(nodes.paragraph):
        if _opening(paragraph, nodes.strong).startswith("Figure "):
            paragraph["classes"].append("book-caption")
            _anchor(paragraph, paragraph.astext())
    for math in list(doctree.findall(nodes.math)):
        _bind_punctuation(math)
    for block in doctree.findall(nodes.literal_block):
        if "stream" in block["classes"] and _LONG_SENTENCE.search(block.astext()):
            block["classes"].append("book-wrapped")
    for cell in doctree.findall(nodes.container):
        metadata = cell.attributes.get("cell_metadata", {})
        if role := metadata.get("regbook", {}).get("role"):
            cell["classes"].append(f"book-exercise-{role}")
        if alt := metadata.get("alt"):
            cell["classes"].append("book-figure")
            for image in cell.findall(nodes.image):
                image["alt"] = alt


def _opening(paragraph: nodes.Node, kind: type[nodes.Element]) -> str:
    """The words that a paragraph starts with, if they are set in that way."""
    first = next((child for child in paragraph.children if child.astext()), None)
    return first.astext() if isinstance(first, kind) else ""


def _box(quote: nodes.block_quote) -> None:
    opening = _opening(quote[0], nodes.strong) if quote.children else ""
    for start, name in _BOXES.items():
        if opening.startswith(start):
            box = nodes.container("", *quote.children, classes=["book-box", f"book-{name}"])
            _anchor(box, opening)
            quote.replace_self(box)


def _bind_punctuation(math: nodes.math) -> None:
    """Browsers would otherwise start a line with the full stop that follows a formula."""
    parent = math.parent
    place = parent.index(math)
    after = parent[place + 1] if place + 1 < len(parent) else None
    if isinstance(after, nodes.Text) and (marks := re.match(r"[.,;:?)]+", after)):
        bound = nodes.inline("", "", math, nodes.Text(marks[0]), classes=["book-unbroken"])
        parent[place : place + 2] = [bound, nodes.Text(after[marks.end() :])]


def _anchor(element: nodes.Element, opening: str) -> None:
    if match := NUMBERED.match(opening):
        element["ids"].append(nodes.make_id(match[0]))
        element["book_label"] = match[0]
