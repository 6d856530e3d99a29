"""Gathers what a close knows of each product, and keeps those counts for its reports."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from warrantycast.errors import InputError
from warrantycast.names import name_key
from warrantycast.stats.arrays import Ints
from warrantycast.stats.history import UNKNOWN, UNSPECIFIED_MODE, Claims, History, Retirements
from warrantycast.steps.gather.covers import notes_on_lengths, with_covers
from warrantycast.steps.gather.departures import save_departures
from warrantycast.steps.gather.rare_modes import with_rare_modes
from warrantycast.steps.gather.usage_limits import learn_use, limit_by_use
from warrantycast.steps.intake.changes import spans
from warrantycast.steps.intake.ingest import no_sales_error
from warrantycast.steps.intake.lots import NO_WARRANTY, Lots, Units, build_lots, store_lots, units_by_product
from warrantycast.steps.intake.retirements import load_retirements
from warrantycast.steps.intake.terms import Terms, load_terms
from warrantycast.steps.product import Product
from warrantycast.steps.run import Close, Note
from warrantycast.wording import counted, listed

NOTABLE_SHARE_APART = 0.1
"""More of a product's claims than this counted apart suggests a wrong warranty length or missing sales."""

_APART = {
    "past_warranty": "past the warranty; check its length",
    "past_usage_limit": "past the usage limit; check it, and the unit of the readings",
    "outside_sales_record": "on units that the sales record does not hold; check for missing sales",
}
_NO_CLAIMS = dict.fromkeys(("claims", "untraced", *_APART, "outside_claims_record"), 0)


def load_products(close: Close) -> list[Product]:
    """Every product with units in the field by the as-of month, by name."""
    db, as_of = close.db, close.as_of
    terms = load_terms(db, close.settings, as_of)
    sales = units_by_product(db, "lots.estimated_units", close_id=close.close_id)
    sales |= units_by_product(db, "lots.units", kind="sales", through=as_of)
    lots = _lots(close, sales, terms)
    store_lots(db, close.close_id, lots)
    uses = learn_use(close, lots, terms)
    db.execute("lots.place_claims", close_id=close.close_id)
    db.execute("lots.gather_claims")
    _save_counts(close, lots, terms)
    close.save_notes([*_returns(sales), *_left_out(close, lots, terms), *_unknown_names(close, terms)])
    histories = list(_histories(close, lots, terms))
    close.save_notes(notes_on_lengths(close, lots))
    plans = units_by_product(db, "lots.planned_units", as_of=as_of)
    production = units_by_product(db, "lots.production_volumes", through=as_of)
    products = [
        Product(
            history,
            terms[history.product].settings,
            sales_plan=dict(sorted(plans.get(history.product, {}).items())),
            warranty_changes={
                start: months
                for start, months in terms[history.product].warranty_changes.items()
                if start > as_of and not terms[history.product].sold_lengths
            },
            production=dict(sorted(production.get(history.product, {}).items())),
        )
        for history in histories
    ]
    products = limit_by_use(close, list(map(with_covers, products, lots)), uses)
    save_departures(close, [product.history for product in products])
    return with_rare_modes(close, products)


def _lots(close: Close, sales: Mapping[str, Units], terms: Mapping[str, Terms]) -> list[Lots]:
    gaps = dict(close.db.execute("lots.gaps", close_id=close.close_id).fetchall())
    built = (
        build_lots(name, sales[name], terms[name], close.as_of, gaps.get(name, ())) for name in sorted(sales)
    )
    lots = [own for own in built if own]
    if not lots:
        raise no_sales_error(close.db, close.as_of)
    if lacking := [own.product for own in lots if (own.lengths.shortest == NO_WARRANTY).any()]:
        raise InputError(
            f"No warranty length is given for {listed(lacking)}. Give it in a "
            "products file with the columns product and warranty_months, as warranty_months in "
            "warrantycast.toml, or with --warranty-months."
        )
    return lots


def _histories(close: Close, lots: Sequence[Lots], terms: Mapping[str, Terms]) -> Iterator[History]:
    retirements = load_retirements(close.db, lots, close.as_of)
    modes = dict(close.db.execute("lots.modes").fetchall())
    cells = close.db.arrays("lots.counted_cells", products=[own.product for own in lots])
    bounds = np.searchsorted(cells["place"], np.arange(len(lots) + 1))
    for own, start, end in zip(lots, bounds, bounds[1:], strict=False):
        lot, failed, reported, produced = (
            _offsets(cells[column][start:end], own.first_month)
            for column in ("lot", "failed", "reported", "produced")
        )
        claims = Claims(lot, failed, reported, produced, cells["mode"][start:end], cells["count"][start:end])
        names = tuple(modes.get(own.product, [UNSPECIFIED_MODE]))
        yield History(
            own.product,
            own.first_month,
            own.units,
            own.warranty,
            own.observed,
            names,
            claims,
            retirements.get(own.product, Retirements()),
            bool(terms[own.product].settings.repeat_claims),
        )


def _offsets(months: Ints, first: int) -> Ints:
    return np.where(months < 0, UNKNOWN, months - first).astype(np.int64)


def _save_counts(close: Close, lots: Sequence[Lots], terms: Mapping[str, Terms]) -> None:
    close.db.execute("lots.save_claims_by_age", close_id=close.close_id)
    close.db.execute("lots.save_claims_by_month", close_id=close.close_id)
    counts = {row.pop("product"): row for row in close.db.records("lots.claims_by_standing")}
    summaries = (
        {
            "product": own.product,
            "family": terms[own.product].settings.family,
            "warranty_months": own.lengths.warranty[-1],
            "units": own.units.sum(),
            "units_in_warranty": own.in_warranty()[-1],
            **counts.get(own.product, _NO_CLAIMS),
        }
        for own in lots
    )
    close.save("product_summaries", summaries)
    close.save_notes(note for product in sorted(counts) for note in _counted_apart(product, counts[product]))


def _counted_apart(product: str, counts: Mapping[str, int]) -> Iterator[Note]:
    for standing, why in _APART.items():
        if counts[standing] > max(2, NOTABLE_SHARE_APART * (counts["claims"] + counts[standing])):
            note = f"The estimates leave out {counted(counts[standing], 'claim')} {why}."
            yield Note(product, "data", note, "warning")


def _returns(sales: Mapping[str, Units]) -> Iterator[Note]:
    for product in sorted(sales):
        if months := [month for month, units in sales[product].items() if units < 0]:
            yield Note(
                product,
                "data",
                f"More units came back than were sold in {spans(months)}. The difference is taken from the "
                "earlier lots, in proportion to their size.",
            )


def _left_out(close: Close, lots: Sequence[Lots], terms: Mapping[str, Terms]) -> Iterator[Note]:
    unsold = sorted(terms.keys() - {own.product for own in lots})
    if not unsold:
        return
    yield Note(None, "data", f"No units are in the field yet, so there are no figures, for {listed(unsold)}.")
    claimed = close.db.execute("lots.claims_of_products", products=unsold, as_of=close.as_of).fetchall()
    for product, claims in sorted(claimed):
        note = f"{product} has {counted(claims, 'claim')} but no units sold, and is left out. Add its sales."
        yield Note(product, "data", note, "warning")


def _unknown_names(close: Close, terms: Mapping[str, Terms]) -> Iterator[Note]:
    known = set(map(name_key, terms))
    for name in close.settings.products:
        if name_key(name) not in known:
            note = (
                f"The settings have a table for {name}, but no file names that product. Check the spelling."
            )
            yield Note(None, "data", note, "warning")
