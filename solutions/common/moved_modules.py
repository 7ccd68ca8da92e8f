"""The paths that modules had in earlier releases, which keep importing."""

import importlib
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# An old path below `solutions`, and the modules that hold its contents now.
MOVED = {
    "core.arrays": "common.arrays",
    "core.columns": "design.columns design.alignment",
    "core.compensated": "core.compensated_arithmetic",
    "core.covariance": "core.robust_covariance",
    "core.design": "design.design_matrix",
    "core.digest": "core.chunk_digest",
    "core.display": "common.display",
    "core.distributions": "common.distributions",
    "core.encoding": "design.encoding",
    "core.errors": "common.errors",
    "core.factor": "core.qr_factor",
    "core.formula": "design.formula",
    "core.from_arrays": "design.from_arrays",
    "core.hypothesis": "common.hypothesis_test",
    "core.model": "design.model",
    "core.omissions": "design.missing_rows",
    "core.plain": "design.numeric_columns",
    "core.refine": "core.iterative_refinement",
    "core.slips": "design.formula_mistakes",
    "core.transforms": "design.transforms",
    "datasets.columns": "io.column_types",
    "datasets.decoding": "io.decoding",
    "datasets.delimited": "io.delimited",
    "datasets.grid": "io.grid",
    "datasets.layout": "io.layout",
    "datasets.numerals": "io.numerals",
    "datasets.page": "datasets.catalogue",  # Writing the page is a tool of the book.
    "datasets.reading": "io.reading",
    "datasets.totals": "io.totals",
    "datasets.workbooks": "io.workbooks",
    "diagnostics._rows": "diagnostics.row_values",
    "diagnostics._undefined": "diagnostics.undefined_tests",
    "diagnostics.deletion": "diagnostics.influence_measures",
    "diagnostics.variance": "diagnostics.heteroscedasticity",
    "exercises.outside": "exercises.standalone_checks",
    "exercises.plain": "exercises.plain_values",
    "grading.inside": "grading.running.student_process",
    "grading.kernel": "grading.running.kernel",
    "grading.limits": "grading.running.limits",
    "grading.reading": "grading.cell_analysis",
    "grading.supervisor": "grading.running.supervisor",
    "inference.bootstrap": "remedies.bootstrap_resampling",
    "inference.combinations": "inference.linear_combinations",
    "inference.ellipsoid": "inference.confidence_regions",
    "inference.hypotheses": "inference.linear_hypotheses",
    "inference.nested": "inference.nested_models",
    "inference.reach": "inference.hidden_extrapolation",
    "inference.restricted": "inference.restricted_least_squares",
    "inference.spaces": "inference.column_spaces",
    "inference.tables": "inference.anova_tables",
    "inference.wald": "inference.f_test",
    "multivariate.checks": "multivariate.diagnostics",
    "multivariate.fitting": "multivariate.least_squares",
    "multivariate.hypotheses": "multivariate.linear_hypotheses",
    "multivariate.regions": "multivariate.hotelling_regions",
    "multivariate.responses": "multivariate.response_contrasts",
    "multivariate.roots": "multivariate.eigenvalue_tests",
    "multivariate.scores": "multivariate.information_criteria",
    "multivariate.tables": "multivariate.manova_tables",
    "notebooks": "cli.notebooks",
    "plots._canvas": "plots.canvas",
    "plots._cloud": "plots.scatter",
    "remedies.autoregressive": "remedies.ar1_errors",
    "remedies.feasible": "remedies.feasible_gls",
    "remedies.first_fit": "remedies.starting_fit",
    "remedies.generalised": "remedies.generalised_least_squares",
    "remedies.hac": "remedies.newey_west_covariance",
    "remedies.m_estimation": "remedies.huber_regression",
    "remedies.power": "remedies.box_cox_transformation",
    "remedies.search": "remedies.profile_likelihood",
    "remedies.timeline": "remedies.time_periods",
    "report.command": "cli.report",
    "report.flags": "cli.flags",
    "report.outputs": "io.writing",
    "report.sheets": "io.spreadsheets",
    "report.typed": "report.formula_typos",
    "selection.comparison": "selection.model_comparison",
    "selection.exhaustive": "selection.best_subset_selection",
    "selection.f_rule": "selection.partial_f_rule",
    "selection.greedy": "selection.stepwise_selection",
    "selection.judge": "selection.subset_loss",
    "selection.scores": "selection.information_criteria",
    "selection.validation": "selection.cross_validation",
    "shrinkage.components": "shrinkage.pcr_and_pls",
    "shrinkage.sparse": "shrinkage.lasso_regression",
    "shrinkage.sparse_results": "shrinkage.lasso_results",
    "shrinkage.spectrum": "shrinkage.singular_values",
}


class _Importer:
    """Imports an old path as a module that looks each name up in the new ones."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        package, _, old = name.partition(".")
        return ModuleSpec(name, self) if package == "solutions" and old in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        paths = MOVED[module.__name__.partition(".")[2]].split()
        homes = [vars(importlib.import_module(f"solutions.{path}")) for path in paths]
        names: dict[str, Any] = {k: v for home in reversed(homes) for k, v in home.items()}
        vars(module).update({k: v for k, v in names.items() if not k.startswith("__")})


def install() -> None:
    """Let ``import`` find the old paths."""
    sys.meta_path.append(_Importer())
