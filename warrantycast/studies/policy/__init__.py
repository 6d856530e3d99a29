"""`warrantycast policy`: the price of a warranty."""

from warrantycast.studies.policy.result import CostAtDependence, CostAtLength, PolicyStudy, Range
from warrantycast.studies.policy.study import price_policy

__all__ = ["CostAtDependence", "CostAtLength", "PolicyStudy", "Range", "price_policy"]
