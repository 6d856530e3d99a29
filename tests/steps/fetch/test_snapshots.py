import pyarrow.parquet as pq


def test_a_snapshot_keeps_known_and_listed_attributes_and_nothing_else(erp, office):
    erp.configure(claims="SELECT *, 'East' AS plant, 'Night' AS shift, 'Recall' AS comments FROM claims")
    settings = erp.workspace.settings_file
    settings.write_text(settings.read_text() + '[reading]\nattributes = ["Shift"]')
    erp.fetch()
    office.ingest()
    (snapshot,) = (erp.workspace.snapshots / "claims").iterdir()
    assert pq.read_schema(snapshot).names[5:] == ["plant", "shift"]
    assert office.rows("SELECT DISTINCT plant, shift FROM claims") == [("East", "Night")]
