"""Time and memory at 100,000 and 1,000,000 rows, for every function of a fit and of a table.

The data are simulated: 10 predictors, or 8 and a factor of three levels where a factor is needed.
Each job gets a fresh fit, so it pays for the residuals and leverages that a fit keeps once found.
Memory is the peak that ``tracemalloc`` sees above the data and that fit, in a second run. A plot's
time includes rendering it, and its memory does not.

Ten times the rows should cost about ten times as much, and quadratic growth would show as 100. A
time ratio of up to 20 counts as linear, since the larger arrays leave the processor's cache and
need fresh pages from the system. A job that exceeds it gets the best of three runs.
Name functions on the command line to measure only those.
"""

import copy
import importlib
import inspect
import sys
import tracemalloc
import warnings
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

import solutions
from benchmarks.harness import correlated, timed
from solutions import plots

SIZES, PREDICTORS = (100_000, 1_000_000), 10
MOST_TIME, MOST_MEMORY = 20, 12
# Below this many seconds or bytes at the larger size, a ratio is noise.
LITTLE_TIME, LITTLE_MEMORY = 0.02, 1e6

PACKAGES = ("inference", "diagnostics", "remedies", "selection", "shrinkage", "multivariate")
EXCUSED = {
    "gls": "its argument is an n x n covariance; gls_ar1 is the form for long series",
    "ols_moments": "it takes no rows",
}


class Problem:
    """A table, and fits to it that have computed nothing but their coefficients."""

    def __init__(self, n: int) -> None:
        self.X, y = correlated(n, PREDICTORS)
        self.y = y + 100
        names = [f"x{j + 1}" for j in range(PREDICTORS)]
        rng, self.right = np.random.default_rng(1), " + ".join(names)
        self.formula = f"y ~ {self.right}"
        self.table = pd.DataFrame(self.X, columns=names).assign(
            y=self.y, v=y + rng.standard_normal(n), g=pd.Categorical(rng.integers(3, size=n))
        )
        self.table["pair"] = rng.permutation(n) // 2

    @cached_property
    def _fits(self) -> dict[str, Any]:
        ols, several = solutions.ols, solutions.multivariate_ols
        return {
            "fit": ols(self.formula, self.table),
            "smaller": ols("y ~ x1", self.table),
            "plane": ols("y ~ x1 + x2", self.table),
            "grouped": ols("y ~ x1 + x2 + x3 + x4 + x5 + x6 + x7 + x8 + g", self.table),
            "crossed": ols("y ~ x1 * g + x2 + x3 + x4 + x5 + x6", self.table),
            "replicated": ols("y ~ x1 + g", self.table.round({"x1": 1})),
            "many": several(f"y + v ~ {self.right}", self.table),
            "fewer": several("y + v ~ x1", self.table),
            "search": solutions.stepwise(self.formula, self.table, progress=False),
        }

    def argument(self, name: str) -> Any:
        """A fit of its own, or else the attribute of that name."""
        if name not in self._fits:
            return self.table[:1] if name == "row" else getattr(self, name)
        fit = copy.copy(self._fits[name])
        if name in ("many", "fewer"):
            vars(fit)["_fits"] = tuple(map(copy.copy, fit._fits))
        return fit


Job = tuple[Callable[..., object], tuple[str, ...]]
"""A function, and the names of the arguments that a problem supplies to it."""


def public(name: str, given: str, *more: object, **options: object) -> Job:
    """A call of a public function, or of a plot, with further arguments after the ``given``."""
    function = getattr(plots if "." in name else solutions, name.rpartition(".")[2])
    return lambda *first: function(*first, *more, **options), tuple(given.split())


def drawn(plot: Callable[..., Any], *arguments: object) -> None:
    """Make a figure and render it, since matplotlib puts most of the work off until then."""
    plot(*arguments)
    if not tracemalloc.is_tracing():
        plt.gcf().canvas.draw()
    plt.close("all")


def jobs() -> dict[str, Job]:
    """Every job, by a label whose first word is the function's name."""
    of_fit = """regression_anova simultaneous_intervals confidence_ellipsoid working_hotelling
        breusch_pagan white reset durbin_watson jarque_bera omnibus shapiro_wilk outlier_test
        influence influence_cutoffs influence_flags vif mean_vif tolerance gvif condition_indices
        box_cox fgls gls_ar1 huber newey_west criteria cross_validate holdout breusch_godfrey"""
    of_many = "manova sscp multivariate_criteria multivariate_diagnostics residual_distances"
    table, grid = "formula table", [1.0, 0.1, 0.01]
    listed: list[tuple[Any, ...]] = [
        ("ols", table),
        ("ols_xy", "X y"),
        ("ols_chunks", "formula table"),
        *((name, "fit") for name in of_fit.split()),
        ("compare", "smaller fit"),
        *((name, "grouped", "g") for name in ("pairwise", "marginal_means")),
        ("lack_of_fit", "replicated"),
        ("delta_method", "fit", lambda b: b["x1"] / b["x2"]),
        *((name, "fit", "x1 = x2") for name in ("linear_hypothesis", "restricted_ols")),
        *((name, "fit table") for name in ("extrapolation", "simultaneous_predictions")),
        *((name, "fit", "x1") for name in ("added_variable", "partial_residuals")),
        *((name, table, 0.1) for name in ("ridge", "lasso")),
        ("elastic_net", table, 0.1, 0.5),
        *((name, table, 3) for name in ("pcr", "pls")),
        *((f"{name}_path", table, grid) for name in ("ridge", "lasso", "elastic_net")),
        *((name, "many") for name in of_many.split()),
        ("multivariate_compare", "fewer many"),
        *((name, "many", "x1") for name in ("multivariate_hypothesis", "coefficient_region")),
        ("response_intervals", "many table"),
        ("response_region", "many row"),
    ]
    every = {call[0]: public(*call) for call in listed}
    every["ols (HC3)"] = public("ols", table, cov_type="HC3")
    for name in ("CR1", "CR3"):
        every[f"ols ({name}, 3 clusters)"] = public("ols", table, cluster="g", cov_type=name)
        every[f"ols ({name}, n/2 clusters)"] = public("ols", table, cluster="pair", cov_type=name)
    every["multivariate_ols"] = (
        lambda right, data: solutions.multivariate_ols(f"y + v ~ {right}", data),
        ("right", "table"),
    )
    every["Fit.summary"] = (lambda fit: repr(fit.summary()), ("fit",))
    every["Fit.resid and leverage"] = (lambda fit: (fit.resid, fit.leverage), ("fit",))
    every["Fit.predict"] = (lambda fit, new: fit.predict(new, "prediction"), ("fit", "table"))
    every["compare_models"] = (lambda *fits: solutions.compare_models(fits), ("smaller", "fit"))
    every["bootstrap_selection (2 resamples)"] = public(
        "bootstrap_selection", "search", 2, progress=False
    )
    for kind in (1, 2, 3):
        every[f"anova (type {kind})"] = public("anova", "crossed", kind)
    for method in ("pairs", "residual", "wild"):
        every[f"bootstrap ({method}, 5 resamples)"] = public("bootstrap", "fit", method, 5)
    for name in ("best_subsets", "stepwise"):
        every[name] = public(name, table, progress=False)
    for name in ("ridge_cv", "lasso_cv", "elastic_net_cv", "pcr_cv", "pls_cv"):
        values = 3 if name.startswith("p") else grid
        every[f"{name} (3 folds)"] = public(name, table, values, folds=3)
    of_plots = """vif_bars cooks_distance leverage overview actual_vs_fitted qq residual_histogram
        residual_order residuals scale_location"""
    figures: list[tuple[Any, ...]] = [
        *((name, "fit") for name in of_plots.split()),
        *((name, "fit", "x1") for name in ("added_variable", "partial_residual", "effect")),
        *((name, "smaller") for name in ("confidence_band", "confidence_ellipse")),
        ("data_region", "plane"),
        ("distance_qq", "many"),
    ]
    for name, *rest in figures:
        plot, names = public(f"plots.{name}", *rest)
        every[f"plots.{name}"] = (partial(drawn, plot), names)
    return every


def unlisted(labels: list[str]) -> list[str]:
    """The public functions of the statistics, and the plots of a fit, that nothing accounts for."""
    names = [name for name in dir(solutions) if name.startswith("ols")]
    for package in PACKAGES:
        module = importlib.import_module(f"solutions.{package}")
        names += [name for name in module.__all__ if inspect.isfunction(getattr(module, name))]
    for name in dir(plots):
        plot = getattr(plots, name)
        if inspect.isfunction(plot) and "fit" in inspect.signature(plot).parameters:
            names.append(f"plots.{name}")
    return sorted(set(names) - {label.split()[0] for label in labels} - set(EXCUSED))


def seconds(job: Job, problem: Problem) -> float:
    """The processor time of one run."""
    function, names = job
    return timed(partial(function, *map(problem.argument, names)), repeats=1)[0]


def peak(job: Job, problem: Problem) -> int:
    """The most bytes that one run holds at once."""
    function, names = job
    arguments = [problem.argument(name) for name in names]
    tracemalloc.start()
    try:
        function(*arguments)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def main(wanted: list[str]) -> int:
    """Print the table, for all jobs or the ``wanted`` ones, and give the number that miss."""
    warnings.simplefilter("ignore", solutions.RegressionWarning)
    plt.switch_backend("agg")
    every = jobs()
    if forgotten := unlisted(list(every)):
        raise SystemExit(f"Neither measured nor excused: {', '.join(forgotten)}")
    warm_up, small, large = (Problem(n) for n in (3000, *SIZES))
    print(f"| Function | Time at {SIZES[1]:,} rows | Ratio | Memory | Ratio | Verdict |")
    print("|---|---|---|---|---|---|")
    misses = 0
    for label, job in every.items():
        if wanted and label.split()[0] not in wanted:
            continue
        seconds(job, warm_up)  # so that no import is timed
        t0, t1 = seconds(job, small), seconds(job, large)
        for _ in range(2):
            if t1 > MOST_TIME * t0:
                t1 = min(t1, seconds(job, large))
        m0, m1 = peak(job, small), peak(job, large)
        linear = t1 < max(MOST_TIME * t0, LITTLE_TIME) and m1 < max(MOST_MEMORY * m0, LITTLE_MEMORY)
        misses += not linear
        print(
            f"| `{label}` | {t1:.3f} s | {t1 / t0:.1f} | {m1 / 1e6:,.0f} MB | {m1 / m0:.1f} | "
            f"{'at most linear' if linear else 'MISSED'} |",
            flush=True,
        )
    for name, reason in EXCUSED.items():
        print(f"\n`{name}` is not measured: {reason}.")
    print(f"\nEach ratio is to the cost at {SIZES[0]:,} rows. Not linear: {misses}.")
    return misses


if __name__ == "__main__":
    with threadpool_limits(1):
        sys.exit(bool(main(sys.argv[1:])))
