"""Every public function of a fit honours its clusters, refuses them, or does not depend on them.

The data are simulated. Repeating each row within its own cluster adds no information. So a function
that honours the clusters must give the same answer as before, which one that used n - p degrees of
freedom or a classical variance would not. CR3 has no factor in n that would disturb this.
"""

import inspect

import numpy as np
import pandas as pd
import pytest
from matplotlib.axes import Axes

import solutions as s
from solutions import RegressionError, RegressionWarning, plots


def simulate():
    rng, c = np.random.default_rng(5), np.repeat(range(12), 4)
    x, z = rng.integers(6, size=48), rng.normal(size=48)
    y = 20 + x + z + rng.normal(size=12)[c] + rng.normal(size=48)
    return pd.DataFrame({"y": y, "x": x, "z": z, "g": [*"abc"] * 16, "c": c})


DATA = simulate()
NEW = DATA[:2]


def fitted(right="x + z + g", copies=1):
    return s.ols(f"y ~ {right}", pd.concat([DATA] * copies), cluster="c", cov_type="CR3")


def refit(fit, right):
    return fitted(right, fit.nobs // len(DATA))


def pvalue(test):
    return [test.statistic, test.pvalue, *test.df]


def table_pvalues(fit):
    cells = s.regression_table([fit], below="pvalue", digits=6).to_frame().iloc[:, 0]
    return [float(cell.strip("(<)")) for cell in cells if cell.startswith("(")]


def drawing(ax):
    """The points of the lines and filled shapes, which leaves out the scatter of the rows."""
    shapes = [each for each in ax.collections if len(each.get_offsets()) == 1]
    paths = [path for each in shapes for path in each.get_paths()]
    paths += [each.get_path() for each in ax.lines]
    boxes = [each.get_path().get_extents(each.get_patch_transform()) for each in ax.patches]
    return np.concatenate([path.vertices for path in paths] + [box.get_points() for box in boxes])


HONOUR = {
    "Fit.coef_table": lambda fit: fit.coef_table().drop(columns="standardized"),
    "Fit.f_pvalue": lambda fit: fit.f_pvalue,
    "Fit.predict": lambda fit: fit.predict(NEW, "confidence"),
    "anova": lambda fit: [s.anova(fit, kind)[["F", "pvalue"]][:-1] for kind in (1, 2, 3)],
    "regression_anova": lambda fit: s.regression_anova(fit)["pvalue"].iloc[0],
    "compare": lambda fit: pvalue(s.compare(refit(fit, "x"), fit)),
    "linear_hypothesis": lambda fit: pvalue(s.linear_hypothesis(fit, "x = z = 1")),
    "restricted_ols": lambda fit: s.restricted_ols(fit, "x = z").coef_table(),
    "restricted_ols predict": lambda fit: s.restricted_ols(fit, "x = z").predict(NEW, "confidence"),
    "reset": lambda fit: pvalue(s.reset(fit)),
    "simultaneous_intervals": lambda fit: s.simultaneous_intervals(fit, method="scheffe"),
    "simultaneous_predictions": lambda fit: s.simultaneous_predictions(fit, NEW),
    "working_hotelling": lambda fit: s.working_hotelling(fit, NEW),
    "confidence_ellipsoid": lambda fit: s.confidence_ellipsoid(fit).shadows,
    "pairwise": lambda fit: s.pairwise(fit, "g", method="tukey"),
    "marginal_means": lambda fit: s.marginal_means(fit, "g"),
    "delta_method": lambda fit: s.delta_method(fit, lambda b: b["x"] / b["z"]),
    "fgls": lambda fit: s.fgls(fit).conf_int(),
    "fgls variance": lambda fit: s.fgls(fit, "x").variance_fit.conf_int(),
    "bootstrap": lambda fit: s.bootstrap(fit, "pairs", 99).conf_int(kind="studentized"),
    "bootstrap wild": lambda fit: s.bootstrap(fit, "wild", 99).conf_int(kind="studentized"),
    "cross_validate": lambda fit: [s.cross_validate(fit, 4).mse, s.cross_validate(fit, 4).se],
    "holdout": lambda fit: [s.holdout(fit).mse, s.holdout(fit).se],
    "regression_table": table_pvalues,
    "plots.effect": lambda fit: drawing(plots.effect(fit, "x", rug=False)),
    "plots.confidence_band": lambda fit: drawing(plots.confidence_band(refit(fit, "x"))),
    "plots.confidence_ellipse": lambda fit: drawing(plots.confidence_ellipse(fit, ["x", "z"])),
    "plots.overview": lambda fit: drawing(plots.overview(fit).axes[7]),
}
REFUSING = """breusch_godfrey breusch_pagan white durbin_watson jarque_bera omnibus shapiro_wilk
outlier_test lack_of_fit box_cox gls_ar1 huber newey_west criteria"""
REFUSE = {name: getattr(s, name) for name in REFUSING.split()} | {
    "gls": lambda fit: s.gls(fit, np.eye(fit.nobs)),
    "compare_models": lambda fit: s.compare_models([fit]),
    "bootstrap residual": lambda fit: s.bootstrap(fit, "residual"),
}
# These describe X or the residuals, with no test and no interval. Each has its further arguments.
DESCRIBING = """vif mean_vif tolerance gvif condition_indices influence influence_flags
influence_cutoffs plots.vif_bars plots.cooks_distance plots.leverage plots.actual_vs_fitted plots.qq
plots.residual_histogram plots.residual_order plots.residuals plots.scale_location"""
DESCRIBE = dict.fromkeys(DESCRIBING.split(), ()) | {
    "extrapolation": (NEW,),
    "plots.data_region": (None, ["x", "z"]),
    **dict.fromkeys(["added_variable", "partial_residuals"], ("x",)),
    **dict.fromkeys(["plots.added_variable", "plots.partial_residual"], ("x",)),
}

pytestmark = pytest.mark.filterwarnings("ignore::solutions.RegressionWarning")


def find(name):
    return getattr(plots if "." in name else s, name.rpartition(".")[2])


@pytest.mark.parametrize("name", HONOUR)
def test_copies_within_a_cluster_change_no_test_or_interval(name):
    once, thrice = (np.asarray(HONOUR[name](fitted(copies=k)), dtype=float) for k in (1, 3))
    assert np.isfinite(once).all()
    np.testing.assert_allclose(thrice, once, rtol=1e-7, atol=1e-10)


@pytest.mark.parametrize("name", REFUSE)
def test_what_cannot_allow_for_clusters_says_so(name):
    with pytest.raises(RegressionError, match="clusters"):
        REFUSE[name](fitted())


@pytest.mark.parametrize("name", DESCRIBE)
def test_a_description_is_that_of_the_fit_without_clusters(name):
    ours, plain = (find(name)(f, *DESCRIBE[name]) for f in (fitted(), s.ols("y ~ x + z + g", DATA)))
    if name == "plots.qq":
        assert "no envelope" in ours.texts[0].get_text()
        plain = plots.qq(s.ols("y ~ x + z + g", DATA), envelope=False)
    if isinstance(ours, Axes):
        np.testing.assert_array_equal(drawing(ours), drawing(plain))
    else:
        assert repr(ours) == repr(plain)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (s.influence, "rows and not clusters"),
        (s.influence_flags, "rows and not clusters"),
        (lambda fit: fit.predict(NEW, "prediction"), "only the uncertainty of the mean"),
    ],
)
def test_what_is_about_single_rows_warns(call, message):
    fit = fitted()
    with pytest.warns(RegressionWarning, match=message):
        call(fit)


def test_every_public_function_of_a_fit_is_accounted_for():
    names = [*s.__all__, *(f"plots.{name}" for name in plots.__all__)]
    takers = set()
    for name in filter(lambda name: inspect.isfunction(find(name)), names):
        first = next(iter(inspect.signature(find(name)).parameters.values()), None)
        if first and (first.name in ("fit", "fits") or ".Fit" in repr(first.annotation)):
            takers |= set() if "Multivariate" in repr(first.annotation) else {name}
    listed = {name.split()[0] for name in (*HONOUR, *REFUSE, *DESCRIBE)}
    assert takers == {name for name in listed if not name.startswith("Fit.")}
