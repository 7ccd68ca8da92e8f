"""Writing a Word document: text, pictures, and real tables ruled as in a journal."""

import io
from collections.abc import Collection, Sequence
from datetime import UTC, datetime
from typing import Any

from solutions.common.errors import RegressionError
from solutions.common.terminal import printable

SUFFIX = ".docx"
# A4, in points.
_PAGE, _MARGIN = (595, 842), 62
_WIDTH, _PADDING = _PAGE[0] - 2 * _MARGIN, 3


def require() -> None:
    """Refuse to go on without python-docx."""
    try:
        import docx  # noqa: F401
    except ImportError:
        raise RegressionError(
            "Writing for Word needs python-docx, which is in the extra 'word': "
            "pip install 'regbook[word]'. Or write .html, which Word also opens."
        ) from None


class Document:
    """A document that grows at its end. Its look is in named styles, which a thesis can change."""

    def __init__(self, title: str) -> None:
        require()
        import docx
        from docx.enum.style import WD_STYLE_TYPE
        from docx.oxml.ns import qn
        from docx.shared import Pt

        self._file: Any = docx.Document()
        about, page, styles = self._file.core_properties, self._file.sections[0], self._file.styles
        about.title, about.author, about.comments = _safe(title)[:255], "", ""
        about.created = about.modified = datetime.now(UTC)
        page.page_width, page.page_height = map(Pt, _PAGE)
        page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Pt(_MARGIN)
        styles["Title"].font.size = Pt(18)
        for name, font, size, after in [
            ("Normal", "Times New Roman", 10.5, 5),
            ("Table Text", "Times New Roman", 9.5, 1),
            ("Table Note", "Times New Roman", 9, 3),
            ("Code", "Courier New", 8.5, 6),
        ]:
            if name not in styles:
                styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
            style = styles[name]
            style.font.name, style.font.size = font, Pt(size)
            style.element.rPr.rFonts.set(qn("w:eastAsia"), "SimSun")
            style.paragraph_format.space_after, style.paragraph_format.line_spacing = Pt(after), 1.0
        styles["Table Text"].paragraph_format.space_before = Pt(1)
        styles["Table Note"].paragraph_format.space_before = Pt(4)
        styles["Code"].paragraph_format.left_indent = Pt(14)

    def text(self, text: str, style: str = "Normal", *, bold: bool = False) -> None:
        """A paragraph in one of Word's styles, or in ``Table Note`` or ``Code``."""
        paragraph = self._file.add_paragraph(style=style)
        run = paragraph.add_run(_safe(text))
        if bold:
            run.bold = paragraph.paragraph_format.keep_with_next = True

    def table(self, rows: Sequence[Sequence[str]], rules: Collection[int] = (1,)) -> None:
        """A table with a rule above each row in ``rules``. Those above the first are its head."""
        from docx.enum.text import WD_ALIGN_PARAGRAPH as Align
        from docx.shared import Pt

        widths, size = _layout(rows)
        table = self._file.add_table(len(rows), len(widths))
        table.autofit, style = False, self._file.styles["Table Text"].style_id
        margins = _element("tblCellMar")
        margins.extend(_element(side, w=20 * _PADDING, type="dxa") for side in ("left", "right"))
        table._tbl.tblPr.insert_element_before(margins, "w:tblLook")
        for column, width in zip(table.columns, widths, strict=True):
            column.width = Pt(width)
        for i, (row, texts) in enumerate(zip(table.rows, rows, strict=True)):
            row._tr.get_or_add_trPr().append(_element("cantSplit"))
            if i < min(rules):
                row._tr.trPr.append(_element("tblHeader"))
            last = i == len(rows) - 1
            sides = {"top": 4 if i in rules else 8 if i == 0 else 0, "bottom": 8 if last else 0}
            for j, (cell, text) in enumerate(zip(row.cells, texts, strict=True)):
                cell.width, paragraph = Pt(widths[j]), cell.paragraphs[0]
                paragraph._p.style = style  # By name, it would be looked up for every cell.
                paragraph.alignment = Align.CENTER if j else Align.LEFT
                paragraph.paragraph_format.keep_with_next = len(rows) <= 30 and not last
                paragraph.add_run(_safe(text)).font.size = size and Pt(size)
                if lines := [_element(s, val="single", sz=w) for s, w in sides.items() if w]:
                    cell._tc.tcPr.append(borders := _element("tcBorders"))
                    borders.extend(lines)

    def pictures(self, pictures: Sequence[tuple[str, bytes]], across: int) -> None:
        """PNG images in rows, each with its description as alternative text."""
        from docx.shared import Pt

        paragraph = self._file.add_paragraph()
        for text, image in pictures:  # LibreOffice puts 9 points on each side of a picture.
            shape = paragraph.add_run().add_picture(io.BytesIO(image), Pt(_WIDTH // across - 19))
            shape._inline.docPr.set("descr", text)

    def content(self) -> bytes:
        """The file."""
        self._file.save(file := io.BytesIO())
        return file.getvalue()


def _safe(text: str) -> str:
    """Text that XML can hold."""
    return printable(text).encode(errors="replace").decode()


def _element(tag: str, **attributes: object) -> Any:
    from docx.oxml import OxmlElement
    from docx.oxml.ns import qn

    return OxmlElement(f"w:{tag}", {qn(f"w:{k}"): str(value) for k, value in attributes.items()})


def _layout(rows: Sequence[Sequence[str]]) -> tuple[list[float], float | None]:
    """The columns' widths, and a smaller size of type if the style's would break a number."""
    from rich.cells import cell_len

    first, *others = zip(*rows, strict=True)
    lengths = [min(max(map(cell_len, first)), 28) + 1]
    for head, *cells in others:
        lengths.append(min(max(map(cell_len, [*head.split(), *cells, "000"])), 22) + 1)
    room = _WIDTH - 2 * _PADDING * len(lengths)
    digit = max(min(room / sum(lengths), 7.5), 2.5)
    size = int(2 * digit / 0.56) / 2  # A digit's width is at most about this share of the size.
    return [digit * n + 2 * _PADDING for n in lengths], size if size < 9.5 else None
