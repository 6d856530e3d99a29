"""`warrantycast fit`: life distributions for a sample of lives."""

from warrantycast.studies.fit.study import LifeStudy, fit_life

__all__ = ["LifeStudy", "fit_life"]
