"""How files that arrive over time add up."""

from typing import Literal

from pydantic import Field

from warrantycast.schemas.settings.section import Section

Overlap = Literal["add", "replace"]


def _either_gender(*stems: str) -> tuple[str, ...]:
    return tuple(stem + ending for stem in stems for ending in "oa")


_NEVER_WAS = (
    *(
        "rejected",
        "reject",
        "denied",
        "declined",
        "refused",
        "cancelled",
        "canceled",
        "cancel",
        "cancellation",
    ),
    *("void", "voided", "duplicate", "duplicated", "deleted", "reversed", "annulled", "not approved"),
    *_either_gender(
        "rejeitad", "recusad", "reprovad", "cancelad", "anulad", "duplicad", "estornad", "excluíd"
    ),
    *_either_gender("rechazad", "denegad", "eliminad"),
    *("cancelamento", "cancelación", "anulación", "abgelehnt", "storniert"),
)
_IGNORED_STATUSES = (
    *_NEVER_WAS,
    *("rejection", "deny", "denial", "decline", "disallowed", "disapproved", "unapproved", "withdrawn"),
    *(
        "invalid",
        "not valid",
        "not accepted",
        "not covered",
        "not authorized",
        "not authorised",
        "not eligible",
    ),
    *("ineligible", "not warrantable", "not warranty", "non warranty", "no warranty", "out of warranty"),
    *_either_gender("negad", "indeferid", "desaprovad", "glosad", "inválid", "não aprovad", "não aceit"),
    *_either_gender("não autorizad", "não cobert", "desestimad", "declinad", "desaprobad", "reprobad"),
    *_either_gender("no aprobad", "no aceptad", "no autorizad", "no cubiert", "no válid"),
    *("improcedente", "não procedente", "não procede", "no procedente", "no procede", "rechazo"),
    *("sem cobertura", "sem garantia", "fora de garantia", "fora da garantia"),
    *("sin cobertura", "sin garantía", "fuera de garantía"),
)
NOT_WON = (
    *("lost", "abandoned", "prospecting", "qualification", "needs analysis", "proposal", "negotiation"),
    *_either_gender("perdid"),
    *("prospecção", "qualificação", "proposta", "negociação", "prospección", "propuesta", "negociación"),
)
"""The stages of a deal that is no sale, or none yet."""
_IGNORED_SALES_STATUSES = (
    *_NEVER_WAS,
    *NOT_WON,
    *("returned", "refunded", "draft", "quote", "quotation", "failed"),
    *_either_gender("devolvid", "reembolsad", "inutilizad", "devuelt"),
    *("rascunho", "orçamento", "cotação", "borrador", "presupuesto", "cotización"),
    *("forecast", "budget", "previsão", "pronóstico"),
)
_UNPAID_STATUSES = (
    *("unpaid", "not paid", "not yet paid", "to be paid", "to pay", "payable", "outstanding", "accrued"),
    *("open", "opened", "reopened", "pending", "submitted", "awaiting", "waiting", "on hold"),
    *("in review", "under review", "in progress", "in process", "processing", "for payment"),
    *_either_gender("abert", "abiert", "não pag", "no pagad", "impagad"),
    *("pendente", "pendiente", "aguardando", "a pagar", "por pagar", "em análise", "em andamento"),
    *(
        "pendiente de pago",
        "espera de pago",
        "para pago",
        "sin pago",
        "en espera",
        "en revisión",
        "en proceso",
    ),
    *("en curso", "en trámite"),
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
    """Claims whose status is or begins with one of these do not count, whatever its case, accents or
    punctuation. Your list replaces the default."""
    ignored_sales_statuses: tuple[str, ...] = Field(default=_IGNORED_SALES_STATUSES)
    """The same for sales."""
    unpaid_statuses: tuple[str, ...] = Field(default=_UNPAID_STATUSES)
    """Claims without a paid date whose status holds one of these are reported but unpaid. Your list replaces
    the default, under which approved claims are unpaid too if others are marked as paid."""
    one_claim_per_id: bool = False
    """Lines that share a claim id are one claim, even where they name different units."""
    max_bad_share: float = Field(default=0.05, ge=0, le=1)
    """The run stops when more than this share of the rows cannot be right."""
    withdrawn: tuple[str, ...] = Field(default=())
    """Overwritten files that the warehouse kept and should drop, named as in the `files` view."""
