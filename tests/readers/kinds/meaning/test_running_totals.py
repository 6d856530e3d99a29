import numpy as np
import pytest

from tests.readers.reading import months, own, pasted, read, rows, table
from warrantycast.errors import InputError

RUNNING = own("running_totals = true")


def chart(cells, units=1000):
    """Each lot is a month younger than the one before."""
    lots = len(cells)
    lines = [(month, units, *cells[lot][: lots - lot]) for lot, month in enumerate(months(lots))]
    return table(f"month,units,{','.join(map(str, range(lots)))}", lines)


def counts(contents):
    return rows(contents, "claims", "quantity")


@pytest.mark.parametrize("rates", [np.full(10, 2.0), 30 / np.arange(1, 11), np.arange(10.0)])
def test_a_chart_of_running_totals_is_asked_about(path, rates):
    claims = np.random.default_rng(1).poisson(rates, (10, 10))
    with pytest.raises(InputError, match="never fall") as error:
        read(path, chart(claims.cumsum(axis=1)))
    assert counts(read(path, settings=pasted(error))) == counts(read(path, chart(claims)))


def test_charts_of_monthly_counts_are_not_asked_about(path):
    random = np.random.default_rng(2)
    for lots, rates in [(3, 2), (4, 0.3), (5, 5), (12, 0.05), (8, 500 * np.arange(1, 9))] * 4:
        claims = random.poisson(rates, (lots, lots))
        assert sum(counts(read(path, chart(claims, units=10**6)))) == np.triu(claims[:, ::-1]).sum()


def test_a_textbook_curve_is_read_as_it_is_with_a_warning(path):
    contents = read(path, chart([np.round(9 * np.arange(1, 11) ** 0.5).astype(int)] * 10))
    assert counts(contents)[:3] == [9, 13, 16]
    assert "running_totals = true" in contents.remarks[0]


def test_a_title_that_says_so_is_enough_to_ask(path):
    with pytest.raises(InputError, match="running totals"):
        read(path, "Cumulative returns\n" + chart([[1, 2], [1, 2]]))


def test_fillers_gaps_and_corrections_keep_each_lots_last_total(path):
    content = "month,2025-01,2025-02,2025-03,2025-04,2025-05\n2025-01,2,,6,5,0\n2025-02,0,1,1,4,0"
    assert counts(read(path, content, RUNNING)) == [2, 3, 0, 1, 0, 3]


def test_counts_that_plainly_fall_are_no_running_totals(path):
    with pytest.raises(InputError, match="falls from 9 to 2"):
        read(path, chart([[1, 9, 2]] * 3), RUNNING)


def test_a_header_that_says_so_is_believed_unless_a_plain_column_is_there(path):
    content = "product,month,Cumulative units,claims,Claims to date\n"
    content += "A,2025-02,25,2,3\nB,2025-01,7,0,0\nA,2025-01,10,1,1"
    contents = read(path, content)
    assert (rows(contents, "sales", "units"), counts(contents)) == ([15, 7, 10], [2, 0, 1])
    assert '"Cumulative units" is read as a running total' in contents.remarks[0]


def test_each_region_has_its_own_running_total(path):
    content = "region,month,units\nN,2025-01,10\nS,2025-01,1\nN,2025-02,25\nS,2025-02,3"
    assert rows(read(path, content, RUNNING), "sales", "units") == [10, 1, 15, 2]


def test_year_to_date_starts_again_each_year(path):
    contents = read(path, "month,Units YTD\n2024-12,5\n2025-01,10\n2025-02,30")
    assert rows(contents, "sales", "units") == [5, 10, 20]


def test_monthly_claims_that_never_fall_are_asked_about(path):
    claims = np.random.default_rng(3).poisson(6, 24)
    lines = [
        (month, 500, total, 10 * total) for month, total in zip(months(24), claims.cumsum(), strict=True)
    ]
    with pytest.raises(InputError, match="may be running totals") as error:
        read(path, table("month,units,claims,cost", lines))
    contents = read(path, settings=pasted(error))
    assert rows(contents, "claims", "quantity", "cost") == [(count, 10 * count) for count in claims]
    assert set(rows(contents, "sales", "units")) == {500}


def test_sales_that_only_grow_get_a_warning(path):
    contents = read(path, table("month,units", zip(months(12), range(100, 1300, 100), strict=True)))
    assert 'running_totals = ["units"]' in contents.remarks[0]


def fate(path, content):
    try:
        return "warned" if "running_totals" in " ".join(read(path, content).remarks) else "silent"
    except InputError:
        return "asked"


def test_no_small_chart_of_running_totals_is_summed_in_silence(path):
    random = np.random.default_rng(4)
    for lots, rate in [(3, 1), (3, 20), (4, 0.4), (5, 0.3), (6, 2)] * 3:
        claims = random.poisson(rate, (lots, lots))
        claims[0, 0] += 1
        assert fate(path, chart(claims.cumsum(axis=1))) != "silent"


def test_running_totals_that_stand_still_after_the_warranty_are_asked_about(path):
    assert fate(path, chart([np.minimum(np.arange(20), 12) * 2] * 20)) == "asked"


@pytest.mark.parametrize(("level", "told"), [(0.02, "warned"), (1, "asked"), (20, "asked")])
def test_a_growing_fleets_claims_are_told_from_their_running_totals(path, level, told):
    claims = np.random.default_rng(5).poisson(level * np.arange(1, 31) + 0.3)
    plain, running = (
        fate(path, table("month,units,claims", zip(months(30), [9000] * 30, one, strict=True)))
        for one in (claims, claims.cumsum())
    )
    assert (plain != "asked", running) == (True, told)


def test_sales_are_asked_about_when_they_rise_from_nothing_without_a_setback(path):
    sold = np.random.default_rng(6).integers(400, 600, 24)
    formula = np.round(100 * np.arange(1, 25) ** 1.1).astype(int)
    year_to_date = sold.reshape(2, 12).cumsum(axis=1).ravel()
    fates = [
        fate(path, table("month,units", zip(months(24), units, strict=True)))
        for units in (sold, formula, sold.cumsum(), year_to_date)
    ]
    assert fates == ["silent", "warned", "asked", "asked"]


@pytest.mark.parametrize("running", ["claims", "cost"])
def test_claims_and_cost_need_not_both_be_running_totals(path, running):
    claims = np.random.default_rng(7).poisson(9, 24)
    figures = {"claims": claims, "cost": 10 * claims}
    figures[running] = figures[running].cumsum()
    with pytest.raises(InputError, match="may be running totals") as error:
        read(
            path,
            table("month,units,claims,cost", zip(months(24), [500] * 24, *figures.values(), strict=True)),
        )
    contents = read(path, settings=pasted(error))
    assert rows(contents, "claims", "quantity", "cost") == [(count, 10 * count) for count in claims]


@pytest.mark.parametrize("growth", [0, 25])
def test_expected_claims_by_month_are_not_asked_about(path, growth):
    units = 500 + growth * np.arange(24)
    claims = np.convolve(units, [0, *[0.004] * 12])[:24].round().astype(int)
    assert fate(path, table("month,units,claims", zip(months(24), units, claims, strict=True))) != "asked"


def test_a_textbook_curve_of_few_claims_is_not_asked_about(path):
    assert fate(path, chart([[0, *[1] * 5, *[2] * 6]] * 12, units=200)) == "warned"
