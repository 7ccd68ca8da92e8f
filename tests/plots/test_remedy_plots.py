import matplotlib.pyplot as plt
import numpy as np
import pytest

from solutions import RegressionError, bootstrap, box_cox, huber, ols, ols_xy, plots
from tests.remedies.witnesses import ENGEL, STACK, R


def test_profile_shades_the_interval():
    ax, found = plt.subplots()[1], box_cox(ols("foodexp ~ log(income)", ENGEL))
    assert plots.box_cox_profile(found, ax=ax) is ax
    band = ax.patches[0]
    limits = band.get_path().get_extents(band.get_patch_transform()).intervalx.tolist()
    assert limits == pytest.approx(R["box_cox"]["interval"], abs=1e-4)
    assert ax.get_xlim()[1] < 1
    assert plots.box_cox_profile(found, zoom=False).get_xlim()[1] > 3


def test_weights_are_labelled_by_the_index():
    days = STACK.set_axis([f"day {i}" for i in range(1, 22)])
    ax = plots.huber_weights(huber(ols("STACKLOSS ~ .", days)), labels=10)
    assert [text.get_text() for text in ax.texts] == ["day 21", "day 4", "day 3"]
    assert ax.collections[0].get_offsets()[:, 1].data == pytest.approx(
        R["huber"]["weights"], rel=1e-4
    )


def test_many_weights_are_thinned_and_the_lowest_kept():
    x, y = np.random.default_rng(0).normal(size=(2, 20_000))
    y[1234] = 99
    ax = plots.huber_weights(huber(ols_xy(x, y)))
    assert len(ax.collections[0].get_offsets()) <= 5000
    assert ax.texts[0].get_text() == "1234"


def test_histogram_holds_every_resample():
    result = bootstrap(ols("foodexp ~ income", ENGEL), n_resamples=199)
    ax = plots.bootstrap_histogram(result, "Intercept")
    assert sum(bar.get_height() for bar in ax.patches) == 199
    with pytest.raises(RegressionError, match="Did you mean 'income'"):
        plots.bootstrap_histogram(result, "incom")


@pytest.mark.parametrize("name", ["box_cox_profile", "huber_weights", "bootstrap_histogram"])
def test_a_fit_is_sent_to_the_right_function(name):
    with pytest.raises(RegressionError, match=r"needs the result of \w+\(fit\)"):
        getattr(plots, name)(ols("foodexp ~ income", ENGEL))
