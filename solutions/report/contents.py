"""The one record of an analysis, from which its text, page, Word file and JSON are all made."""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any

import pandas as pd

from solutions.common.display import number
from solutions.common.errors import RegressionError, counted, suggestion
from solutions.common.hypothesis_test import HypothesisTest
from solutions.core.fit import Fit
from solutions.report import tables
from solutions.report.evidence import Evidence
from solutions.report.finding import Finding
from solutions.report.source import Source, free_name


@dataclass(frozen=True, repr=False, eq=False)
class Contents:
    """The tables and findings of one analysis."""

    fit: Fit
    alpha: float
    findings: tuple[Finding, ...]
    notes: tuple[str, ...]
    _tables: Mapping[str, pd.DataFrame]
    _statistics: pd.Series
    _tests: Mapping[str, HypothesisTest]
    _evidence: Evidence
    _source: Source
    _new: Source | None

    @property
    def headline(self) -> str:
        """One sentence on what the checks found."""
        if count := sum(finding.level == "warning" for finding in self.findings):
            return f"{counted(count, 'finding')} to look into before you rely on this model."
        return "The checks raised no warning. That does not prove the model right."

    @property
    def structure(self) -> dict[str, Any]:
        """What the rows were taken to be: ``kind``, ``time``, ``groups`` and a ``statement``."""
        rows = self._evidence.structure
        return {
            "kind": rows.kind,
            "time": list(rows.time.names) if rows.time else [],
            "groups": [
                groups.name for groups in rows.groups if not rows.time or groups is not rows.periods
            ],
            "statement": rows.statement(self.fit),
        }

    @property
    def descriptives(self) -> pd.DataFrame:
        """``n``, ``missing``, ``mean``, ``sd``, ``min`` and ``max`` of each variable."""
        return self._tables["descriptives"].copy()

    @property
    def levels(self) -> pd.DataFrame:
        """The ``count`` and ``share`` of each ``level`` of each ``variable`` that is a factor."""
        return self._tables["levels"].copy()

    @property
    def equation(self) -> str:
        """The fitted equation, to four significant digits."""
        terms = [
            f"{'-' if b < 0 else '+'} {number(abs(b))}"
            + f" × {name}" * (j >= self.fit.model.intercept)
            for j, (name, b) in enumerate(self.fit.params.items())
        ]
        right = " ".join(terms)
        return f"{self.fit.model.responses[0]} = {'-' * right.startswith('-')}{right[2:]}"

    @property
    def coefficients(self) -> pd.DataFrame:
        """The columns of ``fit.coef_table``, then ``vif`` and ``tolerance``."""
        return self._tables["coefficients"].copy()

    @property
    def anova(self) -> pd.DataFrame:
        """The rows ``Regression``, ``Residual`` and ``Total``."""
        return self._tables["anova"].copy()

    @property
    def terms(self) -> pd.DataFrame:
        """The type II test of each term."""
        return self._tables["terms"].iloc[:-1].copy()

    @property
    def statistics(self) -> pd.Series:
        """R, R², adjusted R², s, RMSE, AIC, BIC, PRESS, Durbin-Watson's d, and the F test."""
        return self._statistics.copy()

    @property
    def tests(self) -> Mapping[str, HypothesisTest]:
        """The tests of the assumptions, by name."""
        return MappingProxyType(dict(self._tests))

    @property
    def cutoffs(self) -> pd.DataFrame:
        """Each rule of thumb for unusual rows, and how many rows exceed it."""
        return self._tables["cutoffs"].copy()

    @property
    def unusual(self) -> pd.DataFrame:
        """Up to 20 of those rows, the most influential first."""
        return self._tables["unusual"].drop(columns="at")

    @property
    def predictions(self) -> pd.DataFrame | None:
        """``fit``, ``mean_lower``, ``mean_upper``, ``lower``, ``upper`` and ``extrapolation``."""
        return None if self._new is None else self._tables["predictions"].copy()

    def finding(self, topic: str) -> Finding:
        """The finding on one topic, such as ``"mean"`` or ``"variance"``."""
        found = {finding.topic: finding for finding in self.findings}
        if topic not in found:
            raise RegressionError(f"There is no finding on {topic!r}. {suggestion(topic, found)}")
        return found[topic]

    def augmented(self) -> pd.DataFrame:
        """Every row and column of the data, then the fitted values, residuals and influence."""
        table = self._source.table
        return beside(table, tables.by_row(self._evidence, len(table)))


def beside(table: pd.DataFrame, added: pd.DataFrame) -> pd.DataFrame:
    """The added columns after the table's own, by position, under names that are free."""
    return table.assign(**{free_name(c, table.columns): added[c].to_numpy() for c in added.columns})
