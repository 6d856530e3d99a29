"""Reads warrantycast.toml, and turns each mistake in it into a sentence with the fix."""

import codecs
import re
import tomllib
from collections.abc import Collection, Iterator
from contextlib import suppress
from difflib import get_close_matches
from pathlib import Path
from typing import Any, TypeVar, get_args, get_origin

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from warrantycast.errors import InputError
from warrantycast.schemas.settings.root import Settings
from warrantycast.schemas.settings.section import Section

Root = TypeVar("Root", bound=Section)

ANY_NAME = "NAME"
"""Stands for the user's own key in a path such as products.NAME.family."""

_TEXT_OR_COMMENT = r'''"""(?s:.*?)"""|"(?:\\.|[^"\\\n])*"|''' r"'''(?s:.*?)'''|'[^'\n]*'|#.*"
_TYPESET = re.compile(
    rf"(?P<kept>{_TEXT_OR_COMMENT})|[\u201c\u201e](?P<curly>[^\n\u201c\u201d\"]*)[\u201c\u201d\"]"
    r"|[\xa0\u2000-\u200b\u202f\u3000]"
)
# As difflib measures it. Below this, two keys share little more than a word.
_CLOSE = 0.78


def load_settings(path: Path) -> Settings:
    """The settings in `path`, or the defaults when there is no such file."""
    return load_toml(path, Settings) if path.exists() else Settings()


def load_despite_mistakes(path: Path, table: str) -> Settings:
    """The settings, or failing that one table of them, so that a mistake elsewhere can still be reported."""
    with suppress(InputError):
        return load_settings(path)
    with suppress(OSError, ValueError):
        own_lines = re.findall(rf"^\[{table}[].].*?(?=^\[|\Z)", text_of(path), re.MULTILINE | re.DOTALL)
        return Settings.model_validate(tomllib.loads("".join(own_lines)))
    return Settings()


def load_toml(path: Path, root: type[Root]) -> Root:
    try:
        return parse_toml(text_of(path), path.name, root)
    except OSError as error:
        raise InputError(
            f"{path} cannot be read: {error.strerror}. Check its name and permissions."
        ) from None


def parse_toml(text: str, file_name: str, root: type[Root]) -> Root:
    try:
        return root.model_validate(tomllib.loads(text))
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f"{file_name} is not valid TOML: {error}. Text and months go in quotes, "
            'as in claims_from = "2024-01", and decimals take a point.'
        ) from None
    except ValidationError as error:
        problems = dict.fromkeys(_describe(problem, root) for problem in error.errors())
        raise InputError(f"{file_name}: " + "\n".join(problems)) from None


def sections(
    section: type[Section] = Settings, path: tuple[str, ...] = ()
) -> Iterator[tuple[tuple[str, ...], type[Section]]]:
    """Every table of the settings with its path, starting with the top level."""
    yield path, section
    for name, field in section.model_fields.items():
        for inner_path, inner in sections_in(field.annotation, (*path, name)):
            yield from sections(inner, inner_path)


def sections_in(annotation: Any, path: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], type[Section]]]:
    """The tables that a field of this type holds."""
    if isinstance(annotation, type) and issubclass(annotation, Section):
        yield path, annotation
    for argument in get_args(annotation):
        yield from sections_in(argument, (*path, ANY_NAME) if get_origin(annotation) is dict else path)


def text_of(path: Path) -> str:
    """With plain spaces and quotes for those that web pages and word processors put in, outside of texts."""

    def retyped(found: re.Match[str]) -> str:
        return found["kept"] or (" " if found["curly"] is None else f'"{found["curly"]}"')

    return _TYPESET.sub(retyped, _decoded(path.read_bytes()))


def _decoded(content: bytes) -> str:
    """Windows editors save with a byte-order mark, in UTF-16 or in cp1252."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")


def _describe(problem: ErrorDetails, root: type[Section]) -> str:
    path = tuple(part for part in problem["loc"] if isinstance(part, str))
    key = ".".join(path)
    if problem["type"] == "extra_forbidden":
        return f"`{key}` is not a setting. {_suggest(path, root)}"
    if problem["type"] == "missing":
        return f"`{key}` is missing; add it."
    return f"`{key}`: {problem['msg'].removeprefix('Value error, ').rstrip('.')}."


def _suggest(path: tuple[str, ...], root: type[Section]) -> str:
    """The nearest key, and the table it belongs in when that is another one."""
    *table, key = path
    homes: dict[str, list[tuple[str, ...]]] = {}
    for home, section in sections(root):
        for name, field in section.model_fields.items():
            homes.setdefault(field.alias or name, []).append(home)
    here = [name for name, places in homes.items() if any(_same_table(table, home) for home in places)]
    if key not in homes and (nearest := _close(key, here)):
        return f"Did you mean `{nearest}`?"
    if not (close := _close(key, homes)):
        return "docs/settings.md lists them all."
    home = homes[close][0]
    place = f"under [{'.'.join(home)}]" if home else "at the top of the file, before any [section]"
    return f"Did you mean `{close}`? It goes {place}."


def _close(key: str, names: Collection[str]) -> str | None:
    """The name that the key misspells, or else the only one that begins or ends with it."""
    spelled = re.sub(r"[\s-]+", "_", key.lower())
    longer = [name for name in names if name.startswith(f"{spelled}_") or name.endswith(f"_{spelled}")]
    return next(
        iter(get_close_matches(spelled, names, n=1, cutoff=_CLOSE) or (longer if len(longer) == 1 else [])),
        None,
    )


def _same_table(table: list[str], home: tuple[str, ...]) -> bool:
    return len(table) == len(home) and all(b in (a, ANY_NAME) for a, b in zip(table, home, strict=True))
