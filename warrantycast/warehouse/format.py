"""The warehouse's format version, and the way from any older one to the current one."""

import hashlib
from functools import cache

from duckdb import CatalogException, DuckDBPyConnection

from warrantycast.errors import InputError
from warrantycast.warehouse.sql_files import View, literal, migrations, query, views


def format_version(connection: DuckDBPyConnection) -> int:
    """The stored format, 0 for a new file. Refuses one that this release does not know."""
    try:
        ((version,),) = connection.execute(query("format.version")).fetchall()
    except CatalogException:
        return 0
    if version > len(migrations()):
        raise InputError(
            f"The warehouse has format {version}, written by a newer warrantycast; this one knows "
            f"formats up to {len(migrations())}. Upgrade warrantycast. The warehouse is unchanged."
        )
    return int(version)


def migrate(connection: DuckDBPyConnection) -> None:
    """Bring the tables to the current format, and the views to their current definitions."""
    version = format_version(connection)
    if version == len(migrations()) and _views_are_current(connection):
        return
    connection.begin()
    connection.execute(query("format.create"))
    for number, script in enumerate(migrations()[version:], start=version + 1):
        connection.execute(script)
        connection.execute(query("format.record"), {"version": number})
    define_views(connection)
    connection.commit()


def define_views(connection: DuckDBPyConnection) -> None:
    connection.execute(_definitions())
    connection.execute(f"COMMENT ON TABLE store.migrations IS {literal(_views_digest(connection))}")


def _views_digest(connection: DuckDBPyConnection) -> str:
    """Of ours and of the warehouse's, so that a view which an analyst changed or dropped is put back."""
    stored = connection.execute(query("format.view_comments")).fetchall()
    return hashlib.sha256(f"{_definitions()}{stored}".encode()).hexdigest()


def _views_are_current(connection: DuckDBPyConnection) -> bool:
    return connection.execute(query("format.views_digest")).fetchall() == [(_views_digest(connection),)]


@cache
def _definitions() -> str:
    return "\n".join(map(_definition, views()))


def _definition(view: View) -> str:
    return "\n".join(
        [
            view.statement.replace("CREATE VIEW", "CREATE OR REPLACE VIEW", 1),
            f"COMMENT ON VIEW {view.name} IS {literal(view.comment)};",
            *(
                f'COMMENT ON COLUMN {view.name}."{column}" IS {literal(comment)};'
                for column, comment in view.column_comments.items()
            ),
        ]
    )
