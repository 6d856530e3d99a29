"""Plans that DuckDB has got wrong."""


def test_a_limit_holds_above_a_left_join_to_no_rows(db):
    db.connection.execute(
        "CREATE TABLE lines AS SELECT NULL::VARCHAR AS status FROM range(50);"
        "CREATE TABLE words AS SELECT 'product' AS subject, 'A' AS status"
    )
    joined = "FROM lines LEFT JOIN (FROM words WHERE subject = 'status') USING (status)"
    found = db.connection.execute(f"SELECT EXISTS ({joined}), (SELECT count(*) FROM ({joined} LIMIT 2))")
    assert found.fetchall() == [(True, 2)]


def test_the_latest_row_is_found_after_others_were_deleted(db):
    db.connection.execute(
        "CREATE TABLE latest (run_id INTEGER NOT NULL, rules VARCHAR); INSERT INTO latest VALUES (4, 'gone');"
        "BEGIN; INSERT INTO latest VALUES (9, 'undone'); ROLLBACK;"
        "DELETE FROM latest; INSERT INTO latest VALUES (2, 'gone'); CHECKPOINT;"
        "DELETE FROM latest; INSERT INTO latest VALUES (3, 'kept')"
    )
    found = db.connection.execute("SELECT rules FROM latest ORDER BY run_id DESC LIMIT 1")
    assert found.fetchall() == [("kept",)]
