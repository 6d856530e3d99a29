"""Python's garbage collector, in the processes that are ours."""

import atexit
import gc


def collect_seldom() -> None:
    """Else Python spends seconds looking through the libraries' objects, as it goes and at exit."""
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
