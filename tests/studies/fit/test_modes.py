"""One failure mode at a time."""

import re

import numpy as np
import pytest
import surpyval

from warrantycast import InputError, fit_life


def weibull_of(study):
    return next(each for each in study.ranking if each.fit.distribution == "weibull")


def competing(size):
    """Lives and modes of units with a bearing of shape 3 and scale 100, and a seal at a constant rate."""
    rng = np.random.default_rng(4)
    lives = np.array([100 * rng.weibull(3, size), rng.exponential(200, size), np.full(size, 120)])
    return lives.min(axis=0), np.array(["Bearing", "Seal", ""])[lives.argmin(axis=0)]


def test_other_modes_count_as_suspensions(file):
    times, modes = competing(200)
    path = file("time,failure mode|" + "|".join(map("{},{}".format, times, modes)))
    study = fit_life(path, mode="bearing")
    scale, shape = surpyval.Weibull.fit(times, c=(modes != "Bearing").astype(int)).params
    assert weibull_of(study).fit.parameters == pytest.approx({"shape": shape, "scale": scale}, rel=1e-4)
    assert (study.mode, study.lives.units) == ("Bearing", 200)
    assert f"failing otherwise: {(modes == 'Seal').sum()} units" in " ".join(study.notes)


def test_modes_found_at_inspections_give_the_true_life_and_say_how_rough_it_is(file):
    times, modes = competing(5000)
    start = (times // 20 * 20).astype(int)
    lines = map("{},{},{}".format, start, np.where(modes == "", "", (start + 20).astype(str)), modes)
    study = fit_life(file("start,end,mode|" + "|".join(lines)), mode="Bearing")
    fit = weibull_of(study).fit
    assert fit.parameters == pytest.approx({"shape": 3, "scale": 100}, rel=0.03)
    low, high = re.search(r"B10 would be (\S+) with .* and (\S+) with", " ".join(study.notes)).groups()
    assert float(low) < study.recommended.fit.b10 < float(high)


def test_modes_fitted_together_are_named(file):
    study = fit_life(file("time,status,cause|5,F,Seal|7,F,seal|9,F,Motor|11,F,|12,S,Motor"))
    assert "fitted together: Seal (2), Motor (1), no mode (1)" in study.notes[0]


def test_failures_without_a_mode_are_pointed_out(file):
    study = fit_life(file("time,status,cause|5,F,Seal|11,F,|12,S,Seal"), mode="Seal")
    assert study.recommended.fit.mttf == pytest.approx(28)
    assert "No mode is given for 1 failure" in " ".join(study.notes)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("time,mode|5,Motor|7,", r'no failure of the mode "Seal". It has Motor \(1\)'),
        ("time|5|7", "no failure modes"),
    ],
)
def test_a_mode_that_is_not_there_is_refused(file, text, cause):
    with pytest.raises(InputError, match=cause):
        fit_life(file(text), mode="Seal")
