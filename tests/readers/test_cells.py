import pyarrow as pa
import pytest

from warrantycast.readers.cells import Cells


@pytest.mark.parametrize("repeats", [True, False])
@pytest.mark.parametrize(
    ("ids", "ascends"),
    [
        (["C8", "C9", "C10"], True),
        (["C8", "C9", "C9"], False),
        (["C9", "C10", "C9"], False),
        (["7", "7 "], False),
    ],
)
def test_ids_that_repeat_never_ascend(ids, ascends, repeats):
    assert Cells.of(pa.chunked_array([ids]), repeats).ascends() is ascends
