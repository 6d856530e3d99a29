"""Text in whatever encoding, as UTF-8."""

import codecs
import re
from contextlib import suppress
from itertools import islice

import charset_normalizer

from warrantycast.readers.problems import UnreadableError, UnsettledError
from warrantycast.schemas.settings.questions import Choice, ToFill, choice

# UTF-32 comes first, as its mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_SAMPLE_BYTES = 4096
_CONTROL_BYTES = re.compile(rb"[\x00-\x08\x0e-\x19]")
_UTF8_LATIN_LETTER = re.compile(rb"\xc3[\x80-\xbf]")
_NOT_UTF8 = re.compile(r"[\udc80-\udcff]+")
# No Western word has five accented letters in a row, or the bytes of three Japanese kana.
_OTHER_SCRIPT = re.compile(rb"([\xa1-\xff])(?!\1)[\xa1-\xff]{4}|(?:[\x82\x83][\x40-\xf1]){3}")
_SCRIPT_SAMPLE_BYTES = 10**6
_USUAL_ENCODINGS = (
    *("cp850", "mac_roman", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp874"),
    *("gb18030", "big5", "cp932", "cp949"),
)
_FOREIGN_WORDS = re.compile(r"[^\W\d_]*[^\x00-\x7f]+[^\W\d_]*")
_SAMPLE_LINES, _SAMPLE_LETTERS = 200, 24


def is_text(start: bytes) -> bool:
    """A stray control code does not make a file binary: old systems leave them in free text."""
    sample = start[:_SAMPLE_BYTES]
    return bool(_wide_encoding(sample)) or len(_CONTROL_BYTES.findall(sample)) <= 1 + len(sample) // 50


def to_utf8(content: bytes, fallback: str | None) -> tuple[bytes, str]:
    """The content, and the encoding that it had: as marked, else UTF-8 if valid, else `fallback`."""
    if wide := _wide_encoding(content[:_SAMPLE_BYTES]):
        try:
            return content.decode(wide).lstrip("\ufeff").encode(), wide.upper()
        except UnicodeDecodeError:
            raise UnreadableError(
                f"Its {wide.upper()} text is damaged or cut short. Export it again."
            ) from None
    content = content.removeprefix(codecs.BOM_UTF8)
    if _is_utf8(content):
        return content, "UTF-8"
    try:
        return (content.decode(fallback) if fallback else _as_western(content)).encode(), fallback or "cp1252"
    except UnicodeError:
        raise UnsettledError(
            f"Its text is neither UTF-8 nor {fallback or 'cp1252'}.",
            _likely_encodings(content, fallback),
            by_editing="Save it as UTF-8.",
        ) from None


def _likely_encodings(content: bytes, failed: str | None) -> list[Choice]:
    """Those that can read it, likeliest first, each with some words as it would read them."""
    lines = (line for line in content.splitlines() if not line.isascii())
    sample = b"\n".join(islice(lines, _SAMPLE_LINES))
    names = [*(["cp1252"] if failed else []), *_USUAL_ENCODINGS]
    ranked = [match.encoding for match in charset_normalizer.from_bytes(sample, cp_isolation=names)]
    choices = []
    for name in dict.fromkeys([*ranked, *names]):
        with suppress(UnicodeError):
            content.decode(name)
            words = " ".join(dict.fromkeys(_FOREIGN_WORDS.findall(sample.decode(name))))
            choices.append(choice("encoding", name, f"reads {words[:_SAMPLE_LETTERS].strip()}"))
    return choices or [choice("encoding", ToFill("The name of its encoding", "its name"))]


def _as_western(content: bytes) -> str:
    words = (word for word in content[:_SCRIPT_SAMPLE_BYTES].split() if not word.isascii())
    if any(_OTHER_SCRIPT.search(word) and not _is_utf8(word) for word in words):
        raise UnicodeError
    if _UTF8_LATIN_LETTER.search(content):
        # Exports pasted together, or edited by hand, are partly UTF-8 already.
        return _NOT_UTF8.sub(
            lambda stray: stray[0].encode(errors="surrogateescape").decode("cp1252"),
            content.decode(errors="surrogateescape"),
        )
    return content.decode("cp1252")


def _wide_encoding(sample: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if sample.startswith(mark):
            return encoding
    # Without a mark, Latin text in UTF-16 has a zero in every other byte.
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > 0.4 * len(sample) and min(even, odd) < 0.02 * len(sample):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _is_utf8(content: bytes) -> bool:
    try:
        return content.isascii() or bool(content.decode())
    except UnicodeDecodeError:
        return False
