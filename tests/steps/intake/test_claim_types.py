import pytest

from warrantycast.errors import InputError

TYPED = "product,sale_date,claim_date,cost,claim_type"
WITH_MODES = "product,sale_date,claim_date,failure_mode,claim_type"


def standings(office):
    return [standing for (standing,) in office.rows("SELECT standing FROM claims ORDER BY source_row")]


def campaigns(office):
    return [campaign for (campaign,) in office.rows("SELECT campaign FROM claims ORDER BY source_row")]


def campaign(name, first, more=""):
    return f'[campaigns."{name}"]\nproduct = "a"\nfrom = "{first}"\nunits = 100\nunit_cost = 5\n{more}\n'


def test_only_ordinary_claims_reach_the_estimates_and_the_run_says_so(selling):
    types = ("Warranty", "", "Recall", "Cortesia", "PDI")
    selling.put("claims.csv", TYPED, *(f"A,2025-01,2025-03,10,{one}" for one in types))
    assert selling.close("2025-06")["A"].history.claims.count.sum() == 2
    assert standings(selling) == ["counted", "counted", "campaign", "goodwill", "pre-delivery"]
    said = '"Warranty" as ordinary; "Recall" as campaign; "Cortesia" as goodwill; "PDI" as pre-delivery'
    assert said in " ".join(selling.delivery.changes)
    assert not selling.warnings


def test_an_unknown_type_counts_with_a_warning_at_every_run_until_it_is_listed(selling):
    selling.put("claims.csv", TYPED, *(f"A,2025-01,2025-03,10,{one}" for one in ("ZW", "ZG", "ZC", "ZC")))
    for _ in range(2):
        selling.ingest()
        assert 'unknown type "ZC" (2 rows), "ZG" (1 row), "ZW" (1 row) count' in selling.warnings
    assert standings(selling) == ["counted"] * 4

    selling.configure('[claim_types]\nordinary = ["ZW"]\ngoodwill = ["ZG"]\nignored = ["ZC"]')
    selling.ingest()
    assert (standings(selling), selling.warnings) == (["counted", "goodwill"], "")
    assert selling.rows("SELECT DISTINCT reason, is_error FROM rejected_rows") == [
        ('type "ZC" does not count', False)
    ]


def test_work_before_the_sale_or_on_unsold_units_is_no_error(selling):
    lines = (
        "A,2025-04,2025-02,10,PDI",
        "A,,2025-02,10,PDI",
        "New,,2025-02,10,PDI",
        "A,2025-04,2025-02,10,Recall",
    )
    selling.put("claims.csv", TYPED, *lines)
    assert selling.close("2025-06", checked=True)["A"].history.claims.count.sum() == 0
    assert standings(selling) == ["pre-delivery"] * 3 + ["campaign"]
    assert selling.rows("FROM rejected_rows") == []


def test_untyped_claims_before_the_sale_need_the_setting_that_the_error_names(selling):
    selling.put("claims.csv", TYPED, "A,2025-01,2025-03,10,", *["A,2025-04,2025-02,10,"] * 3)
    with pytest.raises(InputError, match="before_sale_is_pre_delivery = true"):
        selling.close("2025-06", checked=True)
    selling.configure("[claim_types]\nbefore_sale_is_pre_delivery = true")
    selling.close("2025-06", checked=True)
    assert standings(selling) == ["counted"] + ["pre-delivery"] * 3


@pytest.mark.parametrize("status", ['"claim_type"', '["status", "claim_type"]'])
def test_recalls_can_still_be_set_aside_as_a_status(selling, status):
    selling.put(
        "claims.csv",
        f"{TYPED},status",
        "A,2025-01,2025-03,10,Warranty,Paid",
        "A,2025-01,2025-03,10,Recall,Paid",
    )
    selling.configure(
        '[deliveries]\nignored_statuses = ["Recall"]\n'
        f'[reading.files."claims.csv"]\ncolumns.status = {status}'
    )
    selling.ingest()
    assert (standings(selling), selling.delivery.set_aside, selling.warnings) == (["counted"], 1, "")


def test_a_recall_and_a_repair_on_one_order_are_two_claims(selling):
    selling.put(
        "claims.csv",
        f"claim_id,{TYPED}",
        *("1,A,2025-01,2025-03,70,Warranty", "1,A,2025-01,2025-03,30,Recall", "1,A,2025-01,2025-03,5,Recall"),
        *("2,A,2025-01,2025-03,20,Goodwill", "2,A,2025-01,2025-03,60,"),
    )
    selling.ingest()
    assert selling.rows("SELECT standing, cost FROM claims ORDER BY 1") == [
        ("campaign", 35),
        ("counted", 70),
        ("goodwill", 80),
    ]


def test_a_unit_stays_in_the_field_after_work_that_is_no_failure(selling):
    selling.configure("repeat_claims = false")
    selling.put("claims.csv", TYPED, "A,2025-01,2025-03,10,Warranty", "A,2025-01,2025-03,10,Recall")
    selling.close("2025-06")
    assert selling.value("SELECT units - units_in_warranty FROM product_summary") == 1


def test_a_claim_goes_to_the_campaign_that_it_names_else_to_the_latest_open_one(selling):
    selling.configure(campaign("Latch", "2025-02") + campaign("Hose", "2025-04", 'through = "2025-05"'))
    owners = {
        "2025-01,,Recall": None,
        "2025-03,,Recall": "Latch",
        "2025-04,,Recall": "Hose",
        "2025-06,,Recall": "Latch",
        "2025-04,Door latch,Recall": "Latch",
        "2025-04,,Latch": "Latch",
        "2025-04,latch,": "Latch",
        "2025-04,Latch,Warranty": None,
        "2025-04,Latch,Goodwill": None,
    }
    selling.put("claims.csv", WITH_MODES, *(f"A,2025-01,{claim}" for claim in owners))
    selling.ingest()
    assert campaigns(selling) == list(owners.values())


def test_declaring_a_campaign_by_its_marks_takes_its_claims_out_from_its_first_month(selling):
    lines = (
        "2025-02,Seal,",
        "2025-03,Seal,Warranty",
        "2025-03,Leak,",
        "2025-03,Leak,R17",
        "2025-03,Leak,Recall",
    )
    selling.put("claims.csv", WITH_MODES, *(f"A,2025-01,{claim}" for claim in lines))
    selling.ingest()
    selling.configure(campaign("Seals", "2025-03", 'failure_modes = ["seal"]\nclaim_types = ["R1*"]'))
    selling.ingest()
    assert campaigns(selling) == [None, "Seals", None, "Seals", None]
    assert standings(selling) == ["counted", "campaign", "counted", "campaign", "campaign"]
    assert not selling.warnings


def test_failures_of_a_recalled_part_stay_failures_where_types_tell_them_or_the_campaign_is_over(selling):
    selling.configure(campaign("Kit", "2025-03", 'failure_modes = ["Seal", "Hose"]\nthrough = "2025-04"'))
    owners = {
        "2025-03,Seal,Recall": "Kit",
        "2025-03,Seal,Warranty": None,
        "2025-05,Seal,Recall": "Kit",
        "2025-04,Hose,Warranty": "Kit",
        "2025-05,Hose,Warranty": None,
    }
    selling.put("claims.csv", WITH_MODES, *(f"A,2025-01,{claim}" for claim in owners))
    selling.ingest()
    assert campaigns(selling) == list(owners.values())


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (campaign("X", "2025-03").replace("from", "frm"), "Did you mean `from`"),
        (campaign("X", "2025-03", 'through = "2025-01"'), "`through` is before `from`"),
        (campaign("X", "2025-03", "take_up = 80"), "take_up"),
    ],
)
def test_a_mistaken_campaign_is_refused(selling, settings, message):
    selling.configure(settings)
    with pytest.raises(InputError, match=message):
        selling.ingest()
