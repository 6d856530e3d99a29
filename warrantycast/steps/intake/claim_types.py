"""Which claims are ordinary, and which are campaign work, goodwill or pre-delivery repairs."""

from collections import defaultdict
from collections.abc import Iterator

from warrantycast.readers.problems import quoted
from warrantycast.readers.values.claim_types import APART, ClaimType, type_of
from warrantycast.steps.intake.campaign_claims import give_to_campaigns
from warrantycast.steps.intake.changes import Change
from warrantycast.steps.intake.statuses import Verdict, judge
from warrantycast.steps.run import Run
from warrantycast.wording import counted, listed

_MOST_LISTED = 12


def apply_claim_types(run: Run) -> list[Change]:
    """The words change only with the types or their meanings."""
    run.db.execute("claim_types.forget")
    meanings = _meanings(run)
    for meaning in filter(meanings.__contains__, (*APART, ClaimType.IGNORED)):
        run.db.execute("claim_types.take_as", type=meaning.value, spellings=list(meanings[meaning]))
    run.db.execute("claim_types.take_early_as_pre_delivery")
    give_to_campaigns(run)
    return list(_taken(meanings))


def unknown_types(run: Run) -> Iterator[Change]:
    """They count, as a reserve had better be too high than too low."""
    if unknown := _meanings(run).get(None):
        named = (f"{quoted(text)} ({counted(rows, 'row')})" for text, rows in unknown.items())
        yield Change(
            f"Claims of the unknown type {listed(named, _MOST_LISTED)} count as ordinary failures for now. "
            "List each type under [claim_types] as ordinary, campaign, goodwill, pre_delivery or ignored, as "
            f"in ordinary = {quoted([next(iter(unknown))])}.",
            "warning",
        )


def _meanings(run: Run) -> dict[ClaimType | None, dict[str, int]]:
    """The rows of each spelling, by what it means."""
    settings, refusals = run.settings.all_claim_types, run.settings.deliveries.ignored_statuses
    meanings: dict[ClaimType | None, dict[str, int]] = defaultdict(dict)
    for text, rows in run.db.execute("claim_types.spellings").fetchall():
        meaning = type_of(text, settings)
        if meaning is None and judge(text, refusals) is Verdict.IGNORED:
            meaning = ClaimType.IGNORED
        meanings[meaning][text] = rows
    return dict(meanings)


def _taken(meanings: dict[ClaimType | None, dict[str, int]]) -> Iterator[Change]:
    known = [
        f"{listed(map(quoted, sorted(meanings[meaning])), _MOST_LISTED)} as {meaning}"
        for meaning in ClaimType
        if meaning in meanings
    ]
    apart = " Only ordinary claims feed the failure rates, the cost of a claim and the alerts."
    if known:
        yield Change(
            f"Claim types are taken thus: {'; '.join(known)}.{apart * any(map(meanings.get, APART))}"
        )
