"""Holds each reserve against two simple methods and the previous close, and says why it stands out."""

from warrantycast.steps.reserve.cross_check.step import cross_check

__all__ = ["cross_check"]
