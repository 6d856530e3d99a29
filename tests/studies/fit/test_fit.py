import numpy as np
import pytest

from tests.stats.life.samples import COMPRESSORS, EXAMPLES, TRANSISTOR_HOURS
from warrantycast.errors import InputError
from warrantycast.studies.fit.life_data import read_lives
from warrantycast.studies.fit.study import fit_life


def notes(study):
    return "\n".join(study.notes)


def rows(lives):
    return np.column_stack([lives.start, lives.end, lives.count]).tolist()


@pytest.fixture
def file(tmp_path):
    def write(text):
        (path := tmp_path / "lives.csv").write_text(text.replace("|", "\n") + "\n", encoding="utf-8")
        return path

    return write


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
        ([5, 6], {"at": [-1]}, "must be 0 or more"),
    ],
)
def test_values_that_cannot_be_fitted_name_the_cause(times, more, cause):
    with pytest.raises(InputError, match=cause):
        fit_life(times, **more)


@pytest.mark.parametrize(
    "text",
    [
        "hours,status|10,F|20,F|20,f|30,S",
        "Time (h),State|10,Failed|20,Failed|20,Failed|30,Suspended|0,Suspended",
        "tempo;falhou;quantidade|10,0;sim;1|20,0;sim;2|30,0;não;1",
        "time,censored,count|10,0,1|20,0,2|30,1,1",
        "time,event,qty|10,1,1|20,1,2|30,0,1",
        "cycles,failed|10,T|20,T|20,T|30,F",
        "life,what happened|10,F|20,F|20,F|30,S",
        "Number in State,State F or S,State End Time|1,F,10|2,F,20|1,S,30",
        "time,failures,suspensions|10,1,|20,2,0|30,0,1",
        "time,failed,censored|10,1,0|20,2,0|30,0,1",
        "start,end,count|10,10,1|20,20,2|30,,1",
        "left,right,n|10,10,1|20,20,2|30,Inf,1",
        "start,end,count,status|10,10,1,F|20,20,2,F|30,30,1,S",
    ],
)
def test_layouts_of_the_same_lives(file, text):
    assert rows(read_lives(file(text)).lives) == [[10, 10, 1], [20, 20, 2], [30, np.inf, 1]]


def test_inspections_with_survivors_taken_off_at_the_end(file):
    lives = read_lives(file("from,to,failures,survivors|,10,3,0|10,20,2,7")).lives
    assert rows(lives) == [[0, 10, 3], [10, 20, 2], [20, np.inf, 7]]


def test_a_lone_column_holds_the_times_whatever_its_name(file):
    assert read_lives(file("revolutions|7|9")).lives.failures == 2


def test_columns_passed_over_are_named(file):
    assert "Columns not used: supplier" in notes(fit_life(file("hours,supplier|7,Acme|9,Bolt")))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("time,status|10,1|20,0", 'column "status" holds 0 and 1.*Rename the column to "failed"'),
        ("time,cens|10,1|20,0", "disagree on which of 0 and 1"),
        ("time,delta|10,1|20,0", "disagree on which of 0 and 1"),
        ("time,failures|10,1|20,0", "holds only 0 and 1"),
        ("time,event|10,1|20,2", 'row 3, column "event": "2" does not say'),
        ("time,status|10,F|20,|30,S", 'row 3, column "status": "" does not say'),
        ("time,status,event|10,F,1|20,S,0", "could each say which units failed"),
        ("start,stop,event|0,10,1|5,20,0", "row 3.*contradicts the end"),
        ("time,failures,count|10,2,50|20,3,48", "Give either"),
        ("start,count|1,2", 'both "start"'),
        ("colour,size|red,3", "no column of times"),
        ("hours|10|-4", "lives.csv, row 3: the time -4 is negative"),
        ("hours,count", "no lives to fit"),
        ("start,end|5,*|9,*", "None of the 2 units failed"),
        ("hours|10|soon", "row 3.*soon"),
        ("hours,count|10,1|20,", "row 3: the count is missing"),
        ("hours,status|10,S|20,S", "lives.csv: None of the 2 units failed"),
    ],
)
def test_files_that_cannot_be_fitted_name_the_cause(file, text, cause):
    with pytest.raises(InputError, match=cause):
        fit_life(file(text))
