"""Files that an earlier release stored, and misread."""

from tests.steps.office import WITHOUT_IDS


def as_an_earlier_release(office, misreading):
    office.rows(f"{misreading}; UPDATE store.files SET reading_hash = 'earlier', rules = NULL")
    office.rows("UPDATE store.deliveries SET fingerprint = 'earlier', rules = NULL")


def test_they_are_read_again_and_the_run_says_what_changed(selling):
    selling.put("claims.csv", f"{WITHOUT_IDS},quantity", "A,2025-01,2025-02,4", "A,2025-01,2025-03,5")
    selling.close("2025-03")
    as_an_earlier_release(selling, "UPDATE store.lines SET quantity = 1 WHERE kind = 'claims'")
    closed = selling.rows("FROM claims_by_month ORDER BY ALL")

    selling.close("2025-04")

    assert "read 2 stored files again" in selling.delivery.changes[0]
    assert "claims.csv is read differently by this release: claims from 2 to 9" in selling.warnings
    assert "sales.csv" not in selling.warnings
    assert selling.rows("SELECT month(report_month), quantity FROM claims ORDER BY 1") == [(2, 4), (3, 5)]
    assert selling.rows("FROM claims_by_month WHERE month(as_of) = 3 ORDER BY ALL") == closed
    assert not selling.ingest().changes


def test_an_overwritten_file_keeps_its_rows_until_a_copy_is_read(selling):
    february = (f"{WITHOUT_IDS},quantity", "A,2025-01,2025-02,4")
    selling.put("claims.csv", *february)
    selling.close("2025-02")
    selling.put("claims.csv", WITHOUT_IDS, "A,2025-01,2025-03")
    selling.close("2025-03")
    as_an_earlier_release(selling, "UPDATE store.lines SET quantity = 2 WHERE quantity = 4")
    selling.close("2025-04")
    assert selling.claims == 3
    assert "cannot be read again" in selling.warnings
    selling.put("february.csv", *february)
    selling.close("2025-05")
    assert selling.rows("SELECT month(report_month), quantity FROM claims ORDER BY 1") == [(2, 4), (3, 1)]
