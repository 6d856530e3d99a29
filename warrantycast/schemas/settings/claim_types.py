"""What the values of the claims' `claim_type` column mean."""

from typing import Self

from pydantic import model_validator

from warrantycast.names import name_key
from warrantycast.schemas.settings.section import Section


class ClaimTypeSettings(Section):
    """Your own words or codes for each type of claim. They go before the usual words in English, Portuguese
    and Spanish, which need no listing. Case, accents and punctuation do not matter, and * stands for any
    text."""

    ordinary: tuple[str, ...] = ()
    """Failures under the warranty. Only these feed the failure rates, the cost of a claim and the alerts."""
    campaign: tuple[str, ...] = ()
    """Work done under a recall or a service campaign."""
    goodwill: tuple[str, ...] = ()
    """Repairs paid for though the warranty does not owe them."""
    pre_delivery: tuple[str, ...] = ()
    """Repairs before the unit reached its owner."""
    ignored: tuple[str, ...] = ()
    """Rows that are no cost of yours, such as repairs that the customer pays for. They are set aside."""
    before_sale_is_pre_delivery: bool = False
    """Take any claim dated before the month of its sale as pre-delivery, whatever its type. Otherwise an
    ordinary claim so dated cannot be right."""

    @property
    def lists(self) -> dict[str, tuple[str, ...]]:
        return {name: value for name, value in self if isinstance(value, tuple)}

    @model_validator(mode="after")
    def _one_meaning_each(self) -> Self:
        meanings: dict[str, str] = {}
        for name, spellings in self.lists.items():
            for spelling in spellings:
                if (first := meanings.setdefault(name_key(spelling), name)) != name:
                    raise ValueError(f"{spelling!r} is under both `{first}` and `{name}`; keep one")
        return self
