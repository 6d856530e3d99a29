from scripts.reference.views import render


def test_every_view_and_column_has_a_comment(db):
    uncommented = db.connection.execute(
        """
        SELECT view_name, column_name
        FROM duckdb_views() AS views JOIN duckdb_columns() AS columns ON table_oid = view_oid
        WHERE views.schema_name = 'main' AND NOT views.internal
            AND (coalesce(views.comment, '') = '' OR coalesce(columns.comment, '') = '')
        """
    ).fetchall()

    assert uncommented == []


def test_the_reference_has_every_view_with_its_columns(db):
    reference = render()

    for (view,) in db.connection.execute("SHOW TABLES").fetchall():
        section = reference.split(f"\n## {view}\n")[1].split("\n## ")[0]
        for column, *_ in db.connection.execute(f"DESCRIBE {view}").fetchall():
            assert f"| `{column}` |" in section
