"""How files that arrive over time add up."""

from typing import Literal

from pydantic import Field

from warrantycast.schemas.settings.section import Section

Overlap = Literal["add", "replace"]

_IGNORED_STATUSES = (
    *("rejected", "denied", "declined", "refused", "disallowed", "cancelled", "canceled", "void", "voided"),
    *("withdrawn", "duplicate", "duplicated", "invalid", "not approved", "not accepted", "not covered"),
    *("rejeitado", "rejeitada", "recusado", "recusada", "negado", "negada", "reprovado", "reprovada"),
    *("indeferido", "indeferida", "improcedente", "não procedente", "não procede", "não aprovado"),
    *("não aprovada", "cancelado", "cancelada", "anulado", "anulada", "duplicado", "duplicada"),
    *("inválido", "inválida", "rechazado", "rechazada", "denegado", "denegada", "desestimado"),
    *("desestimada", "no procedente", "no procede", "no aprobado", "no aprobada"),
    *("abgelehnt", "storniert"),
)


class DeliverySettings(Section):
    """How files add up, and when a delivery is too bad to use."""

    overlapping_sales: Overlap | None = Field(default=None)
    """When two files in one folder give different sales or production for the same product and month:
    "add" them, or let the later file "replace" the earlier. When not set, the run stops and asks."""
    overlapping_claims: Overlap | None = Field(default=None)
    """The same for claims without ids."""
    overlapping_retirements: Overlap | None = Field(default=None)
    """The same for retirements without serials."""
    ignored_statuses: tuple[str, ...] = Field(default=_IGNORED_STATUSES)
    """Claims and sales whose status is or begins with one of these do not count, whatever its case, accents
    or punctuation. Your list replaces the default."""
    max_bad_share: float = Field(default=0.05, ge=0, le=1)
    """The run stops when more than this share of the rows cannot be right."""
    withdrawn: tuple[str, ...] = Field(default=())
    """Overwritten files that the warehouse kept and should drop, named as in the `files` view."""
