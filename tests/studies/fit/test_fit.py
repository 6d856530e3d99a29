import numpy as np
import pytest

from tests.stats.life.samples import COMPRESSORS, EXAMPLES, TRANSISTOR_HOURS
from warrantycast.errors import InputError
from warrantycast.studies.fit.study import fit_life


def notes(study):
    return "\n".join(study.notes)


def test_order_and_grouping_change_nothing():
    times, count = np.unique(TRANSISTOR_HOURS, return_counts=True)
    assert (
        fit_life(times[::-1], count=count[::-1]).to_dict() == fit_life(EXAMPLES / "transistors.csv").to_dict()
    )


def test_intervals_as_plain_values():
    end = [None if np.isinf(end) else end for end in COMPRESSORS.end]
    study = fit_life(COMPRESSORS.start, end=end, count=COMPRESSORS.count, at=[12, 24])
    assert study.to_dict() == fit_life(str(EXAMPLES / "compressors.csv"), at=[12, 24]).to_dict()
    seen, beyond = study.recommended.reliability
    assert seen.reliability == pytest.approx(np.exp(-((12 / 398.062) ** 1.26494)))
    assert seen.range.low < seen.reliability < seen.range.high
    assert (seen.extrapolated, beyond.extrapolated) == (False, True)
    assert "do not apply to censored" in notes(study)
    assert "The lognormal fits about as well" in notes(study)


@pytest.mark.parametrize("survivors", [0, 9])
def test_one_failure_gives_a_constant_rate_and_says_so(survivors):
    study = fit_life([40, 100], censored=[False, True], count=[1, survivors])
    assert {fit.distribution for fit in study.fits} == {"exponential"}
    assert study.recommended.fit.mttf == pytest.approx(40 + 100 * survivors)
    assert "constant failure rate is assumed" in notes(study)


def test_heavy_censoring_recovers_the_shape_and_flags_the_mean():
    times = 3050 * np.random.default_rng(2).weibull(1.7, 100_000)
    study = fit_life(np.minimum(times, 100), censored=times > 100)
    assert study.lives.failures / study.lives.units == pytest.approx(0.003, abs=0.0005)
    (weibull,) = (each for each in study.ranking if each.fit.distribution == "weibull")
    assert weibull.ranges["shape"].low < 1.7 < weibull.ranges["shape"].high
    assert "B10 and the MTTF are extrapolations" in notes(study)


def test_two_failure_modes_reject_everything():
    rng = np.random.default_rng(3)
    study = fit_life(np.concatenate([rng.normal(20, 2, 40), rng.normal(200, 20, 40)]))
    assert "Even the recommended distribution is rejected" in notes(study)


@pytest.mark.parametrize(
    ("times", "more", "cause"),
    [
        (
            [1000],
            {"censored": [True], "count": [23]},
            "None of the 23 units failed.*MTTF of at least 9,988.77",
        ),
        ([50, 50, 50], {}, "All 3 units failed at 50: with all times tied"),
        ([0, 0], {"end": [5, 9]}, "failed by its first inspection"),
        ([], {}, "no lives"),
        ([5, 0, 9], {}, "Value 2: a failure at time 0"),
        ([5, -3, -9], {}, "Value 2: the time -3 is negative.* 1 more"),
        ([5, None], {}, "Value 2: the time is missing"),
        ([5, 6], {"end": [7, 4]}, "Value 2: the end 4 is before the start 6"),
        ([5, 6], {"count": [1, 2.5]}, "count 2.5 is not a whole number"),
        ([5, 6], {"count": [1]}, "one value for each time"),
        ([5, 6], {"censored": ["F", "S"]}, "must be numbers"),
        ([5, 6], {"censored": [1, 2]}, "must be True"),
        ([5, 6], {"mode": "Seal"}, "goes with a file"),
        ([5, 6], {"at": [-1]}, "must be 0 or more"),
    ],
)
def test_values_that_cannot_be_fitted_name_the_cause(times, more, cause):
    with pytest.raises(InputError, match=cause):
        fit_life(times, **more)


def test_entry_ages_as_plain_values():
    study = fit_life([30, 50, 80], censored=[False, True, True], count=[1, 2, 1], entry=[20, 20, None])
    assert study.recommended.fit.mttf == pytest.approx(10 + 2 * 30 + 80)
    assert study.to_dict()["entered_late"] == 3


def test_figures_from_before_the_first_entry_are_extrapolations():
    times = 100 * np.random.default_rng(5).weibull(2, 400)
    study = fit_life(times[times > 70], entry=np.full((times > 70).sum(), 70), at=[100])
    best = study.recommended
    assert best.b10_extrapolated
    assert best.mttf_extrapolated
    assert best.reliability[0].extrapolated
    assert {fit.method for fit in study.fits} == {"mle"}
    assert best.tests.keys() == {"chi_square"}
    assert "before the data begin, at 70" in notes(study)
    assert "No rank regression" in notes(study)


def test_a_b10_before_the_first_inspection_is_an_extrapolation():
    study = fit_life([0, 50, 0, 90], end=[50, None, 90, None], count=[30, 70, 70, 30])
    assert study.recommended.b10_extrapolated
    assert "B10 is an extrapolation" in notes(study)


def test_without_a_failure_only_the_time_watched_counts():
    with pytest.raises(InputError, match="running time of 2,300 "):
        fit_life([1000], censored=[True], count=[23], entry=[900])
