"""Why the estimate moved, and the record of each close that it takes to tell."""

from warrantycast.steps.reserve.causes.release import measure_new_release
from warrantycast.steps.reserve.causes.step import explain_changes

__all__ = ["explain_changes", "measure_new_release"]
