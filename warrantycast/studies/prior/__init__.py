"""`warrantycast prior`: a product's reliability from its components."""

from warrantycast.studies.prior.study import (
    Belief,
    Range,
    RateStage,
    RateStudy,
    Stage,
    SystemStudy,
    assess_components,
    update_failure_rate,
)

__all__ = [
    "Belief",
    "Range",
    "RateStage",
    "RateStudy",
    "Stage",
    "SystemStudy",
    "assess_components",
    "update_failure_rate",
]
