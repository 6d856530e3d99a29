"""Plans that DuckDB has got wrong."""


def test_a_limit_holds_above_a_left_join_to_no_rows(db):
    db.connection.execute(
        "CREATE TABLE lines AS SELECT NULL::VARCHAR AS status FROM range(50);"
        "CREATE TABLE words AS SELECT 'product' AS subject, 'A' AS status"
    )
    joined = "FROM lines LEFT JOIN (FROM words WHERE subject = 'status') USING (status)"
    found = db.connection.execute(f"SELECT EXISTS ({joined}), (SELECT count(*) FROM ({joined} LIMIT 2))")
    assert found.fetchall() == [(True, 2)]
