"""The report, and the forms in which it can be shown and saved."""

import json
import os
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from solutions.common import terminal
from solutions.common.errors import RegressionError
from solutions.io import spreadsheets, writing
from solutions.report import record, word
from solutions.report.contents import Contents, beside
from solutions.report.source import Source, free_name
from solutions.report.text import as_text
from solutions.report.word_report import as_word

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False, eq=False)
class Report(Contents):
    """A complete analysis, as ``analyze`` returns it. Each table that it gives is a fresh copy.

    It prints as text and shows in a notebook as a page. ``findings`` are in the order in which to
    act on them, and ``notes`` holds every warning and the reason for every NaN.
    """

    def figure(self) -> "Figure":
        """The nine diagnostic panels."""
        from solutions.plots.overview_plots import overview

        return overview(self.fit, alpha=self.alpha)

    def to_html(self) -> str:
        """One self-contained page."""
        from solutions.report.page import render

        return render(self, self._panels, whole=True)

    def to_dict(self) -> dict[str, Any]:
        """The numbers and findings as plain values, with ``None`` for what is not finite."""
        return record.as_record(self)

    def to_json(self) -> str:
        """``to_dict`` as strictly valid JSON, in ASCII."""
        return json.dumps(self.to_dict(), indent=1, allow_nan=False)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the report as ``.html``, ``.json`` or, for Word, ``.docx``."""
        target = writing.checked(path, (*writing.REPORTS, word.SUFFIX), self._inputs)
        if (suffix := Path(path).suffix.lower()) == word.SUFFIX:
            word.require()
            writing.write(target, as_word(self, self._panels))
        else:
            text = self.to_json() if suffix == ".json" else self.to_html()
            writing.write(target, text.encode(errors="replace"))

    def save_data(self, path: str | os.PathLike[str]) -> None:
        """Write ``augmented()`` as ``.csv``, ``.tsv`` or ``.xlsx``; never over an input."""
        self._save_table(self.augmented(), self._source, path)

    def save_predictions(self, path: str | os.PathLike[str]) -> None:
        """Write the new rows with their predictions, as ``save_data`` does."""
        if self._new is None:
            raise RegressionError("There are no predictions to save. Give new rows in predict=.")
        self._save_table(beside(self._new.table, self._tables["predictions"]), self._new, path)

    def _save_table(self, table: pd.DataFrame, source: Source, path: Any) -> None:
        target = writing.checked(path, writing.TABLES, self._inputs)
        if source.path is None and not table.index.equals(pd.RangeIndex(len(table))):
            names = [free_name(str(name or "row"), table.columns) for name in table.index.names]
            table = table.reset_index(names=names, allow_duplicates=True)
        with writing.whole(target) as file:
            spreadsheets.write(table, file, Path(path).suffix.lower())

    @property
    def _inputs(self) -> list[Path]:
        return [source.file for source in (self._source, self._new) if source and source.file]

    @cached_property
    def _panels(self) -> list[tuple[str, str]]:
        from solutions.report.page import panels

        return panels(self.fit, self.alpha)

    def __repr__(self) -> str:
        return as_text(self)

    def __str__(self) -> str:
        return as_text(self, terminal.encoding())

    def _repr_html_(self) -> str:
        from solutions.report.page import render

        return render(self, self._panels, whole=False)
