"""`warrantycast policy`"""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Literal

from typer import Option

from warrantycast.cli.findings import show_study
from warrantycast.cli.options import HERE, AsJson, Folder, StudyPage

# As in stats.cost, which is too slow to import for --help. mypy keeps the two in step.
PolicyName = Literal["free", "pro-rata", "mixed"]
Terms = Literal["first-failure", "renewing", "non-renewing", "minimal-repair"]

_LIFE_HELP = (
    "weibull:SHAPE,SCALE, exponential:MEAN, normal:MEAN,SD, lognormal:MU,SIGMA, "
    "or two dependent modes as gumbel:RATE1,RATE2,DEPENDENCE."
)


def policy(
    folder: Folder = HERE,
    life: Annotated[str | None, Option(metavar="SPEC", help=_LIFE_HELP)] = None,
    product: Annotated[
        str | None, Option(metavar="NAME", help="Use this product's curve at the workspace's latest close.")
    ] = None,
    claims: Annotated[
        Path | None, Option(metavar="FILE", help="Fit Gumbel's distribution to these first failures by mode.")
    ] = None,
    policy: Annotated[PolicyName, Option(help="What the maker pays.")] = "free",
    terms: Annotated[Terms, Option(help="What follows a failure.")] = "non-renewing",
    length: Annotated[
        float | None, Option(help="Length of the warranty, in the life's unit of time.")
    ] = None,
    usage_limit: Annotated[
        float | None,
        Option(help="Usage at which the warranty ends; 0 for none.", show_default="the product's"),
    ] = None,
    free_length: Annotated[float | None, Option(help="Age up to which a mixed policy is free.")] = None,
    unit_cost: Annotated[
        float | None, Option(help="Full cost of one claim.", show_default="the product's, else 1")
    ] = None,
    budget: Annotated[
        float | None, Option(help="Find the longest warranty within this cost per unit.")
    ] = None,
    against_policy: Annotated[
        PolicyName | None, Option(help="Find the length at which this other policy costs the same.")
    ] = None,
    against_terms: Annotated[Terms | None, Option(help="The terms of that other policy.")] = None,
    as_json: AsJson = False,
    html: StudyPage = None,
) -> None:
    """Price a warranty policy, and compare lengths and policies.

    Example: warrantycast policy --life weibull:1.5,100 --policy pro-rata --length 24 --unit-cost 80
    """
    from warrantycast.studies.policy.findings import policy_findings
    from warrantycast.studies.policy.study import price_policy

    study = price_policy(
        life,
        product=product,
        workspace=folder,
        claims=claims,
        policy=policy,
        terms=terms,
        length=length,
        usage_limit=usage_limit,
        free_length=free_length,
        unit_cost=unit_cost,
        budget=budget,
        against_policy=against_policy,
        against_terms=against_terms,
    )
    show_study(policy_findings(study), asdict(study), as_json, html)
