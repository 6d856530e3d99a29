"""The currencies that codes, signs and names stand for."""

import re
from collections.abc import Iterable

import numpy as np
import pyarrow.compute as pc

from warrantycast.readers.cells import Cells, matching
from warrantycast.readers.words import plain

# Of ISO 4217, those of the larger markets, but for the codes that are also usual words, such as ALL and TOP.
_CODES = """aed ars aud bdt bgn bob brl cad chf clp cny cop crc czk dkk dop dzd egp eur gbp ghs gtq hkd hnl
    huf idr ils inr isk jod jpy kes krw kwd kzt lkr mad mxn myr ngn nok nzd omr pen php pkr pln pyg qar ron
    rsd rub sar sek sgd thb tnd try twd uah usd uyu ves vnd xaf xof zar"""
_DOLLARS, _PESOS = "usd cad aud nzd sgd hkd twd", "mxn ars clp cop uyu dop"
_SIGNS = {
    "$": f"{_DOLLARS} {_PESOS} brl",
    **dict.fromkeys(("us$", "u$", "u$s"), "usd"),
    **dict.fromkeys(("c$", "ca$"), "cad"),
    **dict.fromkeys(("a$", "au$"), "aud"),
    "r$": "brl",
    "mx$": "mxn",
    "ar$": "ars",
    "nz$": "nzd",
    "hk$": "hkd",
    "s$": "sgd",
    "nt$": "twd",
    "€": "eur",
    "£": "gbp egp",
    "¥": "jpy cny",
    "￥": "jpy cny",
    "円": "jpy",
    "元": "cny",
    "rmb": "cny",
    "₹": "inr",
    "₩": "krw",
    "₽": "rub",
    "₺": "try",
    "₪": "ils",
    "฿": "thb",
    "₫": "vnd",
    "₱": "php",
    "zł": "pln",
    "kč": "czk",
    "kr": "sek nok dkk isk",
    "s/": "pen",
    **{code: code for code in _CODES.split()},
}
_NAMES = {
    **dict.fromkeys(("dollar", "dollars", "dolar", "dolares"), _DOLLARS),
    **dict.fromkeys(("us dollar", "us dollars"), "usd"),
    **dict.fromkeys(("euro", "euros"), "eur"),
    **dict.fromkeys(("real", "reais", "reales"), "brl"),
    **dict.fromkeys(("peso", "pesos"), _PESOS),
    **dict.fromkeys(("pound", "pounds", "sterling", "libra", "libras"), "gbp"),
    "yen": "jpy",
    "iene": "jpy",
    "yuan": "cny",
}
_ANY_SIGN = "|".join(map(re.escape, sorted(_SIGNS, key=len, reverse=True)))
SIGN = re.compile(rf"(?<![a-z])(?:{_ANY_SIGN})(?![a-z])\.?")
"""Finds a currency's sign or code in a text in lower case."""


def is_currency(text: str) -> bool:
    return bool(_stands_for(text))


def names_money(text: str) -> bool:
    """Also by a code that we do not know."""
    return is_currency(text) or bool(re.fullmatch("[A-Z]{3}", text))


def is_foreign(currency: str, own: str) -> bool:
    """Nothing is, where the settings name no currency."""
    return names_money(own) and not could_be_one([currency, own])


def code_of(text: str) -> str:
    """In upper case. A sign or name that stands for several stays itself."""
    codes = _stands_for(text)
    return (codes.pop() if len(codes) == 1 else text).upper()


def could_be_one(currencies: Iterable[str]) -> bool:
    """As "$" and "USD" could. What is not known stands for itself."""
    meanings = [_stands_for(text) or {plain(text)} for text in currencies]
    return not meanings or bool(set.intersection(*meanings))


def sign_in(text: str) -> str:
    """In upper case, or "" for none."""
    found = SIGN.search(text.lower())
    return found[0].rstrip(".").upper() if found else ""


def signs_of(amounts: Cells) -> Cells:
    """The sign beside each amount, or a blank."""
    signed = matching(amounts.distinct, r"[^\d.,-]")
    # A million amounts have only a few texts around their digits.
    around = pc.replace_substring_regex(
        amounts.distinct.filter(signed), r"\d[\d.,]*", " "
    ).dictionary_encode()
    places = np.zeros(len(signed), dtype=np.int32)
    places[signed] = around.indices.to_numpy() + 1
    return Cells.chosen(["", *map(sign_in, around.dictionary.to_pylist())], places[amounts.positions])


def _stands_for(text: str) -> set[str]:
    return set((_SIGNS.get(text.strip(" .").lower()) or _NAMES.get(plain(text), "")).split())
