"""Writes a file, and reads it as the inbox would."""

import re
import tomllib

from warrantycast.readers.files import read_file
from warrantycast.readers.inbox import InboxFile
from warrantycast.schemas.settings.root import Settings


def read(path, content=None, settings=""):
    if content is not None:
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    reading = Settings.model_validate(tomllib.loads(settings)).for_reading
    return read_file(InboxFile(path, path.name, "", ""), reading)


def rows(contents, kind, *columns):
    """Dates come as text, and a single column as a flat list."""
    found = [
        tuple(str(row[name]) if hasattr(row[name], "day") else row[name] for name in columns)
        for batch in contents.batches
        if batch.kind == kind
        for row in batch.rows.to_pylist()
    ]
    return [value for (value,) in found] if len(columns) == 1 else found


def reasons(contents):
    return [
        (row["source_row"], row["reason"]) for batch in contents.batches for row in batch.rejected.to_pylist()
    ]


def sources(contents):
    return {column.column: column.source for column in contents.batches[0].columns}


def own(*lines):
    """Settings for every file."""
    return "\n".join(['[reading.files."*"]', *lines])


def table(header, lines):
    return "\n".join([header, *(",".join(map(str, line)) for line in lines)])


def months(count, step=1):
    """From January 2024."""
    return [f"{2024 + month // 12}-{month % 12 + 1:02}" for month in range(0, count * step, step)]


def pasted(error, choice=0):
    """The settings that an error message offers, with the choice at a place or with a word in it."""
    table, *lines = (line.strip() for line in str(error.value).split("\n\n")[1].strip().splitlines())
    choices = "\n".join(lines).replace("\n#     ", "\n").split("\n# or")
    chosen = choices[choice] if isinstance(choice, int) else next(one for one in choices if choice in one)
    if elsewhere := re.match(r", under (\[.*?\]): ", chosen):
        table, chosen = elsewhere[1], chosen[elsewhere.end() :]
    return f"{table}\n{chosen.removeprefix(': ')}\n"
