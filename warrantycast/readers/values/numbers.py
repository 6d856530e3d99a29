"""Numbers, with either decimal mark, thousands separators, currency signs and accountants' brackets."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from warrantycast.readers.cells import DASHES, Cells, Figures, Mask, matching, to_mask
from warrantycast.readers.values.currencies import SIGN
from warrantycast.schemas.settings.reading import DecimalMark

_UNITS = re.compile(rf"{SIGN.pattern}|(?<![a-z])(un|und|units?|unidades|pcs|months?|m[eê]s|meses)\b\.?")
_SPACED_THOUSANDS = re.compile(r"(?<=\d)[\s'\N{RIGHT SINGLE QUOTATION MARK}](?=\d{3}(?!\d))")
_NEGATIVE = re.compile(r"\(\s*-?(.*)\)|[-\N{MINUS SIGN}\N{EN DASH}](.*)|(.*)-")
_FORMS = {
    mark: re.compile(
        rf"(\d+[{mark}]?\d*|[{mark}]\d+)(e[-+]?\d+)?|[1-9]\d?\d?([{other}]\d{{3}})+([{mark}]\d*)?", re.ASCII
    )
    for mark, other in (".,", ",.")
}
# Digits and signs as East Asian keyboards type them.
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_LONGEST_NUMBER = 60
OTHER_MARK: dict[DecimalMark, DecimalMark] = {".": ",", ",": "."}


@dataclass(frozen=True)
class Numbers:
    """The distinct texts of a column under each decimal mark, NaN where a text does not fit the mark."""

    texts: pa.Array
    under: dict[DecimalMark, Figures]

    @classmethod
    def of(cls, cells: Cells) -> Self:
        texts = cells.distinct
        bare = pc.replace_substring_regex(texts, r"^R?\$ ?", "")
        under = {mark: _usual_values(bare, mark) for mark in OTHER_MARK}
        unusual = np.isnan(under["."]) & np.isnan(under[","])
        others = [_split_sign(text) for text in texts.filter(unusual).to_pylist()]
        for mark, figures in under.items():
            figures[unusual] = [factor * _value(digits, mark) for digits, factor in others]
        stored = to_mask(pc.is_in(texts, cells.stored_numbers))
        under[","][stored] = under["."][stored]
        return cls(texts, under)

    @property
    def two_way(self) -> Mask:
        """Texts such as 1.234, whose value depends on the mark."""
        return np.asarray(np.abs(self.under["."] - self.under[","]) > 0)

    def shows(self, mark: DecimalMark) -> Mask:
        """Texts that are numbers only under `mark`."""
        return np.asarray(~np.isnan(self.under[mark]) & np.isnan(self.under[OTHER_MARK[mark]]))

    def preferring(self, mark: DecimalMark) -> Figures:
        return np.where(np.isnan(self.under[mark]), self.under[OTHER_MARK[mark]], self.under[mark])

    def as_thousands(self) -> Figures:
        """Two-way texts as their larger value: 1.200 is twelve hundred."""
        point, comma = self.under["."], self.under[","]
        return np.where(np.isnan(point) | (np.abs(comma) > np.abs(point)), comma, point)


def evident_mark(columns: Iterable[Numbers]) -> DecimalMark | None:
    """The one decimal mark that the columns show, if there is just one."""
    shown = {mark for numbers in columns for mark in OTHER_MARK if numbers.shows(mark).any()}
    return shown.pop() if len(shown) == 1 else None


def _usual_values(texts: pa.Array, mark: DecimalMark) -> Figures:
    """In bulk, for whole numbers and those whose decimals could not be a group of thousands."""
    other = OTHER_MARK[mark]
    usual = matching(texts, rf"^-?(\d+|(\d+|[1-9]\d?\d?([{other}]\d{{3}})+)[{mark}](\d\d?|\d{{4,}}))$")
    digits = pc.replace_substring(pc.replace_substring(texts.filter(usual), other, ""), mark, ".")
    values = np.full(len(texts), np.nan)
    values[usual] = digits.cast(pa.float64()).to_numpy()
    return np.where(np.isinf(values), np.nan, values)


def _split_sign(text: str) -> tuple[str, float]:
    """The digits and marks, and the factor that the signs around them stand for."""
    if len(text) > _LONGEST_NUMBER:
        return "", 1
    text = _SPACED_THOUSANDS.sub("", _UNITS.sub("", text.translate(_FULL_WIDTH).lower())).strip()
    if text in DASHES:
        return "0", 1
    factor = 0.01 if text.endswith("%") else 1.0
    text = text.removesuffix("%")
    if negative := _NEGATIVE.fullmatch(text):
        return "".join(negative.groups("")).strip(), -factor
    return text.removeprefix("+").strip(), factor


def _value(digits: str, mark: DecimalMark) -> float:
    if not _FORMS[mark].fullmatch(digits):
        return np.nan
    value = float(digits.replace(OTHER_MARK[mark], "").replace(mark, "."))
    return value if value < np.inf else np.nan
