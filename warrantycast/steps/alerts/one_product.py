"""Detection's work on one product, as plain functions that can run on a worker."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from warrantycast.stats.detection import levels
from warrantycast.stats.detection.baseline import LastStep
from warrantycast.stats.detection.causes.breakdown import Breakdown
from warrantycast.stats.detection.finding import Finding
from warrantycast.stats.detection.identity import LEVEL_KINDS, Alert, identify
from warrantycast.stats.detection.peers import Scores, SharedRises, scores_of
from warrantycast.stats.detection.scan import FEWEST_CLAIMS
from warrantycast.stats.detection.watch import watch, with_drivers
from warrantycast.stats.history import ALL_MODES, History
from warrantycast.stats.model.summaries import Summary
from warrantycast.steps.alerts import cause_sentences, sentences
from warrantycast.steps.estimate.one_product import CANNOT_FIT, Estimate
from warrantycast.steps.product import Product
from warrantycast.steps.run import Note

TOPIC = "alerts"

NEW_MONTHS = 18
"""For this long a product is new, and may raise an alert against its prior, to stand up to twice as long."""


@dataclass(frozen=True)
class Job:
    estimate: Estimate
    """Of a product, or of one of its covers."""
    history: History
    """As it is watched: with more of its rare codes apart than in the estimate."""
    predecessor: Summary | None
    claim_costs: Mapping[str, float]
    """By failure mode, where known, and for each cover as in "motor cover"."""
    alerts: Sequence[Alert]
    false_alarms_per_year: float
    currency: str
    peers: SharedRises = field(default_factory=dict)
    whole: Estimate | None = None
    """For a standard cover: its product, which is what a target is set for."""
    breakdown: Breakdown | None = None
    of_units_alone: Sequence[str] = ()
    """The attributes that its units have and its claims lack."""
    known_fit: LastStep | None = None
    reserved_claims: float = math.inf
    """All that the product's reserve holds, which is the most that an alert puts down to one cause."""

    @property
    def targeted(self) -> Estimate:
        return self.whole or self.estimate


def all_modes_of(product: Product) -> str:
    """The failure mode under which alerts on all claims are stored. Each further cover has its own."""
    return ALL_MODES if product.is_standard else f"{product.cover} cover"


@dataclass(frozen=True)
class Standing:
    finding: Finding
    continues: Alert | None
    extra_cost: float | None
    sentence: str


@dataclass(frozen=True)
class ProductAlerts:
    product: str
    standing: Sequence[Standing] = ()
    unchecked: Sequence[Alert] = ()
    """Left as they were, because the product could not be checked."""
    notes: Sequence[Note] = ()


def score_product(history: History) -> Scores | None:
    """What a product has to say to its peers. `check_product` warns of one that cannot be fitted."""
    try:
        return scores_of(history)
    except CANNOT_FIT:
        return None


def check_product(job: Job) -> ProductAlerts:
    name = job.estimate.product.name
    try:
        standing = _standing(job)
    except CANNOT_FIT as error:
        note = f"The claims could not be checked for shifts ({error}). Its alerts are left as they were."
        return ProductAlerts(name, unchecked=job.alerts, notes=[Note(name, TOPIC, note, "warning")])
    if job.estimate.failure:
        unchecked = [alert for alert in job.alerts if alert.kind in LEVEL_KINDS]
        return ProductAlerts(name, standing, unchecked)
    return ProductAlerts(name, standing, notes=list(_notes(job)))


def _standing(job: Job) -> list[Standing]:
    estimate, history = job.estimate, job.history
    stored_as = all_modes_of(estimate.product)
    alerts = [replace(alert, mode=ALL_MODES) if alert.mode == stored_as else alert for alert in job.alerts]
    volumes = estimate.product.production
    findings = watch(
        history, volumes, job.false_alarms_per_year, alerts, job.peers, job.breakdown, job.known_fit
    )
    if not estimate.failure:
        findings += [
            levels.level_finding(verdict, of.product.history, of.summary, of.outlook())
            for verdict, of in ((_against_prior(job), estimate), (_against_target(job), job.targeted))
            if verdict
        ]
    standing: list[Standing] = []
    for finding, alert in identify(findings, alerts):
        cause = None if alert and alert.standing else _cause_among(standing, finding)
        if cause is None:
            standing.append(_described(job, finding, alert))
        elif finding.kind == "target":
            sentence = f"{standing[cause].sentence} {sentences.also_passes(_target(job), finding)}"
            standing[cause] = replace(standing[cause], sentence=sentence)
    return [
        replace(each, finding=replace(each.finding, mode=stored_as))
        if each.finding.mode == ALL_MODES
        else each
        for each in standing
    ]


def _cause_among(standing: Sequence[Standing], finding: Finding) -> int | None:
    """A shift moves the whole product's level too. If it accounts for most of that, they are one alert."""
    if finding.kind not in LEVEL_KINDS:
        return None
    for index, other in enumerate(each.finding for each in standing):
        if other.worse == finding.worse and abs(other.extra_claims) >= abs(finding.extra_claims) / 2:
            return index
    return None


def _against_prior(job: Job) -> levels.Verdict | None:
    own, source, history = job.estimate.summary, job.estimate.prior.source, job.estimate.product.history
    if source == "default" or history.months > 2 * NEW_MONTHS:
        return None
    if source == "predecessor" and job.predecessor:
        gap = levels.gap_to_predecessor(
            own.curves[ALL_MODES], job.predecessor.curves[ALL_MODES], history.months
        )
    elif source in ("stated", "components"):
        gap = levels.gap_to_statement(own)
    else:
        gap = levels.gap_to_peers(own)
    verdict = levels.judge_prior(gap, job.false_alarms_per_year)
    # A new product without claims is more often one whose claims have not been exported yet.
    if verdict and (history.months > NEW_MONTHS or own.claims < FEWEST_CLAIMS):
        return replace(verdict, may_raise=False)
    return verdict


def _against_target(job: Job) -> levels.Verdict | None:
    target, own = _targets(job), job.targeted.summary
    if not target or own.claims < FEWEST_CLAIMS:
        return None
    return levels.judge_target(own, min(target))


def _targets(job: Job) -> dict[float, str]:
    """Each target as claims per unit, with its name."""
    target, cost = job.estimate.product.terms.target, job.claim_costs.get(ALL_MODES)
    targets = {}
    if target and target.claims_percent:
        targets[target.claims_percent / 100] = sentences.claims_target(target.claims_percent)
    if target and target.cost_per_unit and cost:
        targets[target.cost_per_unit / cost] = sentences.cost_target(target.cost_per_unit, job.currency)
    return targets


def _target(job: Job) -> str:
    """The name of the strictest."""
    return min(_targets(job).items())[1]


def _described(job: Job, finding: Finding, alert: Alert | None) -> Standing:
    product = job.estimate.product
    cover = None if finding.kind == "target" else product.cover
    if is_bounded := finding.extra_claims > max(job.reserved_claims, 1):
        finding = replace(finding, extra_claims=job.reserved_claims)
    cost = job.claim_costs.get(
        f"{cover} cover" if cover and finding.mode == ALL_MODES else product.mode_of(finding.mode)
    )
    extra_cost = None if cost is None else cost * finding.extra_claims
    if finding.kind == "target":
        what = sentences.passes_target(_target(job), finding)
    elif finding.kind == "prior":
        what = sentences.against_prior(job.estimate.prior_in_words, finding, cover)
    else:
        what = sentences.shifted(finding, cover)
    if finding.kind in LEVEL_KINDS:
        # A target is of all covers together, and a breakdown of one.
        if job.breakdown and not (finding.kind == "target" and job.whole):
            finding = with_drivers(finding, job.breakdown, product.history, product.production)
        what = " ".join([what, *cause_sentences.remarks(finding)])
    if job.of_units_alone and finding.worse and not (finding.cause and finding.cause.drivers):
        what = f"{what} {cause_sentences.not_traced(job.of_units_alone)}"
    sentence = f"{product.name}: {what} {sentences.to_come(finding, extra_cost, job.currency, is_bounded)}"
    return Standing(finding, alert, extra_cost, sentence)


def _notes(job: Job) -> Iterator[Note]:
    product = job.estimate.product
    if (target := product.terms.target) and target.cost_per_unit and ALL_MODES not in job.claim_costs:
        note = "Its cost target cannot be checked: give its claims a cost, or the product a `unit_cost`."
        yield Note(product.name, TOPIC, note, "warning")
