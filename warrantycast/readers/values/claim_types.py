"""What the text in a column of claim types means."""

import re
from collections.abc import Iterable
from enum import StrEnum

from warrantycast.readers.words import spaced
from warrantycast.schemas.settings.claim_types import ClaimTypeSettings


class ClaimType(StrEnum):
    """The values are those of the views."""

    ORDINARY = "ordinary"
    CAMPAIGN = "campaign"
    GOODWILL = "goodwill"
    PRE_DELIVERY = "pre-delivery"
    IGNORED = "ignored"

    @property
    def setting(self) -> str:
        return self.name.lower()


APART = (ClaimType.CAMPAIGN, ClaimType.GOODWILL, ClaimType.PRE_DELIVERY)
"""Paid, but no failures under the warranty."""

# In this order, as a recall may be done before delivery, and "goodwill warranty" is goodwill.
USUAL_WORDS = {
    ClaimType.CAMPAIGN: (
        r"recalls?|campaigns?|(field|service)( service| safety)? actions?|retrofits?|campanhas?|campanas?"
        r"|chamamento|rechamada|ac(ao|cion) de (campo|servico|servicio)|llamad[ao] a (revision|taller)"
        r"|retiro del mercado"
    ),
    ClaimType.GOODWILL: (
        r"good ?will|ex gratia|policy adjustment|courtesy|kulanz|cortesias?|boa vontade|buena voluntad"
        r"|(concessao|concesion|gesto|atencion) comercial|liberalidade"
    ),
    ClaimType.PRE_DELIVERY: (
        r"pre ?(delivery|sales?|entrega|venda|venta)|pdi|before (delivery|sale)|(dealer )?stock repair"
        r"|antes d[ae] (la )?(entrega|venda|venta)|revisao de entrega|previa a la (entrega|venta)"
    ),
}
_ORDINARY_WORD = (
    r"warranty|wty|guarantee|garantia|ordinary|normal|regular|standard|std|basic|base|factory|extended|claim"
    r"|repair|replacement|exchange|failure|defect|parts?|labou?r|padrao|comum|legal|contra[ct]+ual|fabrica"
    r"|e[sx]tendida|reparo|conserto|troca|defeito|falha|pecas?|estandar|ordinari[ao]|basica|reparacion"
    r"|reemplazo|cambio|falla|reclamo|reclamacao|reclamacion|in|under|and|em|na|en|de|e|y|\d+"
)
_ORDINARY = re.compile(rf"(?=.*[a-z]{{3}})(({_ORDINARY_WORD})( |$))+")
_NEGATED = re.compile(r"\b(no|non|not|nao|sem|sin)\b")


def type_of(text: str, settings: ClaimTypeSettings) -> ClaimType | None:
    """None when neither the settings nor the usual words say. A type listed whole goes before a pattern."""
    lists = settings.lists
    whole = (meaning for meaning in ClaimType if is_among(text, _whole(lists[meaning.setting])))
    by_pattern = (meaning for meaning in (*APART, *ClaimType) if is_among(text, lists[meaning.setting]))
    return next(whole, None) or next(by_pattern, None) or usual_type(text)


def usual_type(text: str) -> ClaimType | None:
    words = spaced(text)
    for meaning, pattern in USUAL_WORDS.items():
        if found := re.search(rf"\b({pattern})(\b|\d)", words):
            return None if _NEGATED.search(words[: found.start()]) else meaning
    return ClaimType.ORDINARY if _ORDINARY.fullmatch(words) else None


def is_among(text: str, patterns: Iterable[str]) -> bool:
    """Whatever the case, accents, spaces and punctuation. In a pattern, * stands for any text."""
    return any(re.fullmatch(".*".join(map(_squeezed, one.split("*"))), _squeezed(text)) for one in patterns)


def _whole(patterns: Iterable[str]) -> list[str]:
    return [pattern for pattern in patterns if "*" not in pattern]


def _squeezed(text: str) -> str:
    return spaced(text).replace(" ", "")
