"""When two spellings of a header are one."""

import re
import unicodedata
from functools import lru_cache

_SMALL_WORDS = {"de", "da", "do", "das", "dos", "del", "la", "en", "em", "of", "the"}
_SAME_WORD = {
    short: word
    for word, shorts in {
        "number": "no nr nbr num numero nro",
        "date": "dt",
        "code": "cd cod codigo",
        "quantity": "qty qtd qtde quant quantidade cantidad cant",
        "cost": "costs custo custos costo costos coste costes",
    }.items()
    for short in shorts.split()
}
# A currency or a date format after the name says nothing about the column's meaning.
_CURRENCY = r"r\$|us\$|[$€£]|usd|brl|eur|gbp|mxn"
_UNIT = re.compile(
    rf"[(\[]\s*({_CURRENCY}|un|units|pcs|%|[ymda]{{2,4}}([-/. ][ymda]{{2,4}})+)\s*[)\]]|[ _]({_CURRENCY})$"
)


def plain(text: str) -> str:
    """In lower case, without accents."""
    decomposed = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in decomposed if not unicodedata.combining(letter)).strip()


@lru_cache(maxsize=2**14)
def words_of(text: str) -> tuple[str, ...]:
    """Plain, and also where only a capital parts them."""
    return tuple(re.findall(r"[^\W_]+", plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text))))


def spaced(text: str) -> str:
    """The form in which patterns of words are looked for."""
    return " ".join(words_of(text))


@lru_cache(maxsize=2**14)
def header_keys(header: str) -> frozenset[str]:
    """Two headers mean the same when they share a key: "Nº da OS", "numero_os" and "NumeroOS" do."""
    text = (
        re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header).replace("\N{DEGREE SIGN}", "o").replace("#", " number ")
    )
    words = re.findall(r"[^\W_]+", _UNIT.sub("", plain(text)))
    telling = [word for word in words if word not in _SMALL_WORDS]
    usual = [_SAME_WORD.get(word, word) for word in telling]
    return frozenset("".join(form) for form in (words, telling, usual) if form)
