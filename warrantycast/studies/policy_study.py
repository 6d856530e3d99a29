"""For programs written against 0.1, when `warrantycast` did not export these."""

from warrantycast.studies.policy.result import CostAtDependence, CostAtLength, PolicyStudy, Range

__all__ = ["CostAtDependence", "CostAtLength", "PolicyStudy", "Range"]
