"""The file of first failures."""

import pytest

from warrantycast.errors import InputError
from warrantycast.studies.policy.life import life_from_claims

FAILURES = [f"{time},{mode}" for time, mode in zip(range(1, 9), "abababab", strict=True)]


@pytest.mark.parametrize(
    ("header", "failed", "survivors"),
    [("time,mode,status,n", ",F,1", "9,a,S,40"), ("time,failure,n", ",1", "9,suspended,40")],
)
def test_survivors_count_however_they_are_marked(file, header, failed, survivors):
    plain = life_from_claims(file("|".join(["time,mode", *FAILURES, *["9,"] * 40])))
    marked = life_from_claims(file("|".join([header, *(row + failed for row in FAILURES), survivors])))
    assert marked.gumbel == plain.gumbel


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("time,mode,entry age|5,a,0|7,b,2", "row 3: the unit entered after some use"),
        ("time,mode,status|5,a,L|7,b,F", "row 2: the unit has no exact time"),
        ("time,mode,status|5,a,F|7,,F", "row 3: the unit failed with no mode"),
        ("time,mode,qty returned|5,a,4|7,b,9", "may count units"),
        ("time,mode|5,F|7,S", "names no failure modes"),
    ],
)
def test_what_the_fit_cannot_allow_for_is_refused(file, text, cause):
    with pytest.raises(InputError, match=cause):
        life_from_claims(file(text))
