"""The report as a Word document."""

import base64

from solutions.report import sections
from solutions.report.contents import Contents
from solutions.report.finding import LEVELS
from solutions.report.word import Document


def as_word(report: Contents, figures: list[tuple[str, str]]) -> bytes:
    """The page's content in the page's order, with a real table for each of its tables."""
    document = Document(sections.title(report))
    document.text(sections.title(report), "Title")
    for text in (sections.description(report), report.structure["statement"]):
        document.text(text)
    for title, blocks in sections.sections(report).items():
        if title == "Coefficients":
            _findings(document, report)
        elif title == "Tests of the assumptions":
            document.text("Plots", "Heading 1")
            document.pictures([(text, base64.b64decode(png)) for text, png in figures], across=3)
        document.text(title, "Heading 1")
        style = "Normal"
        for block in blocks:
            if isinstance(block, str):
                document.text(block, style)
            else:
                document.table([("", *block.columns), *block.itertuples(name=None)])
                style = "Table Note"
    document.text(sections.FOOTNOTE, "Table Note")
    return document.content()


def _findings(document: Document, report: Contents) -> None:
    document.text("Findings", "Heading 1")
    document.text(report.headline)
    for finding in report.findings:
        document.text(f"{LEVELS[finding.level]}: {finding.statement}", bold=True)
        parts = (finding.evidence, finding.advice, f"See {finding._reading}.")
        document.text(" ".join(filter(None, parts)))
        if finding.code:
            document.text(finding.code, "Code")
