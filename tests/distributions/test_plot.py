import numpy as np
import pytest
from lifelines import KaplanMeierFitter

from tests.distributions.studies import in_scipy, invented, sample_of, studied


def test_the_curve_and_its_band_are_lifelines_kaplan_meier():
    sample = invented(1, n=30, resolution=1)
    curve = studied(sample).plot.survival
    theirs = KaplanMeierFitter(alpha=0.1).fit(sample.time, sample.observed)
    assert curve.y == pytest.approx(theirs.predict(curve.x).tolist(), abs=6e-4)
    band = theirs.confidence_interval_.loc[curve.x].to_numpy()
    assert np.transpose([curve.lower, curve.upper]) == pytest.approx(band, abs=6e-4)


@pytest.mark.filterwarnings("ignore")
def test_for_one_resolution_it_is_turnbulls_too():
    time = np.array([5, 5, 10, 20, 20, 20, 35])
    theirs = KaplanMeierFitter().fit_interval_censoring(time - 2.4, time + 2.4).survival_function_
    curve = studied(sample_of(time, resolution=5)).plot.survival
    after = theirs.loc[np.unique(time) + 2.4].min(axis=1)
    assert curve.y == pytest.approx(after.tolist(), abs=1e-3)


@pytest.mark.parametrize("resolution", [0, 5])
def test_a_large_sample_is_drawn_from_few_points(resolution):
    sample = invented(2, n=2000, resolution=resolution, censored=False)
    study = studied(sample)
    plot = study.plot
    assert max(len(plot.grid), len(plot.edges), len(plot.survival.x)) <= 41
    heights = np.histogram(sample.time, plot.edges)[0] / 2000 / np.diff(plot.edges)
    assert plot.density == pytest.approx(heights, rel=1e-3)
    assert np.dot(plot.density, np.diff(plot.edges)) == pytest.approx(1, abs=1e-3)
    longer = [(sample.time > x).mean() for x in plot.survival.x]
    assert plot.survival.y == pytest.approx(longer, abs=0.04)
    for family, fit in study.families.items():
        law = in_scipy(family, fit.parameters)
        assert plot.fitted_density[family] == pytest.approx(law.pdf(plot.grid), rel=1e-3)
        assert plot.fitted_survival[family] == pytest.approx(law.sf(plot.grid), abs=6e-4)
