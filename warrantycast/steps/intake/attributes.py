"""Gives each line that stands its attributes: its own, or those of its serial, under one spelling."""

from collections.abc import Iterator

from warrantycast.schemas.attributes import KNOWN_ATTRIBUTES, attribute_name
from warrantycast.steps.intake.changes import Change
from warrantycast.steps.run import Run
from warrantycast.warehouse.database import Database
from warrantycast.warehouse.format import define_views
from warrantycast.warehouse.sql_files import literal, query, quoted


def align_attribute_columns(run: Run) -> None:
    """An attribute that is no longer listed leaves the warehouse, with all its values."""
    stored = list(run.db.arrays("attributes.columns"))
    wanted = dict.fromkeys((*KNOWN_ATTRIBUTES, *map(attribute_name, run.settings.reading.attributes)))
    if set(stored) == set(wanted):
        return
    for name in dict.fromkeys((*stored, *wanted)):
        if name not in stored:
            _on_column(run.db, "attributes.add_column", name)
        elif name not in wanted:
            _on_column(run.db, "attributes.drop_column", name)
    define_views(run.db.connection)


def settle_attributes(db: Database) -> None:
    """Needs the outcomes, and the links by serial."""
    written = [name for name, values in db.records("attributes.written")[0].items() if values]
    db.execute("attributes.forget")
    db.execute("attributes.forget_names", kept=written)
    if not written:
        return
    first_known = ", ".join(
        f"coalesce(own.{column}, further.{column}, sold.{column}, made.{column}) AS {column}"
        for column in map(quoted, written)
    )
    names = ", ".join(map(literal, written))
    db.connection.execute(query("attributes.gather").format(names=names, first_known=first_known))
    for name in written:
        _on_column(db, "attributes.find_names", name, attribute=name)
        db.execute("attributes.forget_names_of", attribute=name)
        db.execute("attributes.keep_names", attribute=name)
        _on_column(db, "attributes.rename", name)
    db.connection.execute(query("attributes.describe").format(names=names))


def attributes_not_found(run: Run) -> Iterator[Change]:
    in_use = {name for (name,) in run.db.execute("attributes.in_use").fetchall()}
    for header in run.settings.reading.attributes:
        if attribute_name(header) not in in_use:
            yield Change(
                f'reading.attributes lists "{header}", but no sales, production or claims have a value under '
                "that header. `warrantycast check` shows each file's headers.",
                "warning",
            )


def _on_column(db: Database, name: str, column: str, /, **parameters: object) -> None:
    db.connection.execute(query(name).format(attribute=quoted(column)), parameters)
