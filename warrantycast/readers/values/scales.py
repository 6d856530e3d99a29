"""Headers that say that their figures are in thousands or millions, such as "Cost (k€)"."""

import re

from warrantycast.readers.problems import UnreadableError, quoted
from warrantycast.readers.words import plain

_MONEY = r"r\$|us\$|[$€£¥]|usd|brl|eur|gbp|mxn|chf|sek|nok|dkk|jpy|cny|inr|cad|aud|pln"


def _beside_money(letters: str) -> str:
    """As in "k€" and "USD m". The currency is kept."""
    return (
        rf"(?<![a-z])(?:{letters}) ?(?P<after>{_MONEY})(?![a-z])"
        rf"|(?P<before>{_MONEY}) ?(?:{letters})(?![a-z.])"
    )


_IN = r"(?<![a-z])(?:(?:in|em|en) )?"
_SCALES = {
    re.compile(
        rf"{_IN}(?:thousands?|milhar(?:es)?|mil|tsd|miles(?= de)|(?<=en )miles)(?: of| de)?(?![a-z])"
        rf"|(?<![\d.,])(?:x ?1[.,]?|')?000s?(?!\d)|(?<=[(\[])k(?=[)\]])|(?<![a-z])t(?P<eur>eur)"
        rf"|{_beside_money('k')}"
    ): 1e3,
    re.compile(
        rf"{_IN}(?:millions?|milhao|milhoes|millon(?:es)?|mio)(?: of| de)?(?![a-z])"
        rf"|{_beside_money('m|mm|mn')}"
    ): 1e6,
}
_ENGLISH_MIL = re.compile(r"\b(costs?|amount|units|sales)\b.*\bmil\b")


def scale_of(header: str) -> float:
    """What each figure under it is to be multiplied by."""
    if _ENGLISH_MIL.search(text := _spaced(header)):
        raise UnreadableError(
            f'In {quoted(header)}, "mil" may be a thousand or a million. Write "thousands" or "millions".'
        )
    return next((scale for pattern, scale in _SCALES.items() if pattern.search(text)), 1)


def without_scale(header: str) -> str:
    """The header itself, where it has none."""
    for pattern in _SCALES:
        if found := pattern.search(text := _spaced(header)):
            kept = "".join(filter(None, found.groupdict().values()))
            return re.sub(
                r"([(\[]) +| +([)\]])", r"\1\2", f"{text[: found.start()]} {kept} {text[found.end() :]}"
            ).strip()
    return header


def _spaced(header: str) -> str:
    return plain(header).replace("_", " ")
