"""For programs written against 0.1, when `warrantycast` did not export these."""

from warrantycast.steps.publish.summary import Expected, Summary

__all__ = ["Expected", "Summary"]
