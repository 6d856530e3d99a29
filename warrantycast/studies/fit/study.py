"""Which distribution describes a sample of lives, and what it says about them."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from warrantycast.errors import InputError
from warrantycast.stats.life.analysis import Candidate, Fit, analyse
from warrantycast.stats.life.lives import Lives, Summary, summarise
from warrantycast.stats.life.positions import Positions
from warrantycast.stats.life.ranges import LEVEL
from warrantycast.studies.fit.life_data import lives_from_values, read_lives
from warrantycast.studies.fit.notes import notes_on


@dataclass(frozen=True)
class LifeStudy:
    """The result of `fit_life`. Times are in the unit of the data."""

    ranking: tuple[Candidate, ...]
    """Each distribution by maximum likelihood, with its tests and 90% ranges; the recommended one first."""
    fits: tuple[Fit, ...]
    """Each distribution by each method that suits the data."""
    summary: Summary | None
    """Of the exact failure times; None when there are none."""
    notes: tuple[str, ...]
    """What a reader should know, including each method and test left out, and why."""
    time_label: str
    lives: Lives = field(repr=False)
    positions: Positions = field(repr=False)
    mode: str | None = None
    """The one failure mode fitted."""

    @property
    def recommended(self) -> Candidate:
        return self.ranking[0]

    def to_dict(self) -> dict[str, Any]:
        """What `warrantycast fit --json` prints."""
        return {
            "units": self.lives.units,
            "failures": self.lives.failures,
            "entered_late": int(self.lives.entry_count.sum()),
            "mode": self.mode,
            "summary": self.summary and asdict(self.summary),
            "recommended": self.recommended.fit.distribution,
            "level": LEVEL,
            "ranking": [_ranked(rank, candidate) for rank, candidate in enumerate(self.ranking, 1)],
            "fits": [_plain(fit) for fit in self.fits],
            "notes": list(self.notes),
        }


def fit_life(
    data: str | PathLike[str] | ArrayLike,
    *,
    censored: ArrayLike | None = None,
    end: ArrayLike | None = None,
    count: ArrayLike | None = None,
    entry: ArrayLike | None = None,
    mode: str | None = None,
    at: Sequence[float] = (),
) -> LifeStudy:
    """Fit, test and rank the Weibull, lognormal, normal and exponential distributions.

    `data` is the path of a file of lives, or their times. With times:

    - `censored` is True for each unit that was still working at its time.
    - `end` makes the times the starts of intervals in which the units failed; None is a survivor.
      A unit found failed at its first inspection (left-censored) has a time of 0.
    - `count` is the number of units that each time stands for.
    - `entry` is the age at which each unit came under observation (left truncation).

    With a file, `mode` names the one failure mode to fit; the other failures count as suspensions.
    `at` are times to give the reliability at. The same data always give the same figures. Raises
    InputError, with the cause, for bad data and for data that no distribution can be fitted to.

    >>> study = fit_life([410, 760, 980, 1200], censored=[False, False, False, True], count=[1, 1, 2, 6])
    >>> study.lives.failures
    4
    """
    if not all(math.isfinite(time) and time >= 0 for time in at):
        raise InputError(f"A time to give the reliability at must be 0 or more, not {list(at)}.")
    if isinstance(data, str | PathLike):
        if any(values is not None for values in (censored, end, count, entry)):
            raise InputError(
                "`censored`, `end`, `count` and `entry` go with plain times. A file has columns."
            )
        source, loaded = f"{Path(data).name}: ", read_lives(Path(data), mode)
    elif mode is not None:
        raise InputError("`mode` goes with a file. With plain times, mark the other modes as `censored`.")
    else:
        source, loaded = "", lives_from_values(data, censored, end, count, entry)
    try:
        analysis = analyse(loaded.lives, at)
    except ValueError as error:
        raise InputError(f"{source}{error}") from None
    summary = summarise(loaded.lives)
    notes = notes_on(loaded, analysis, summary)
    return LifeStudy(
        analysis.ranking,
        analysis.fits,
        summary,
        notes,
        loaded.time_label,
        loaded.lives,
        analysis.positions,
        loaded.mode,
    )


def _plain(fit: Fit) -> dict[str, Any]:
    return {name: value for name, value in vars(fit).items() if name != "life"}


def _ranked(rank: int, candidate: Candidate) -> dict[str, Any]:
    fit, judged = candidate.fit, asdict(candidate)
    del judged["fit"], judged["boundary"]
    figures = {
        "distribution": fit.distribution,
        "parameters": fit.parameters,
        "b10": fit.b10,
        "mttf": fit.mttf,
    }
    return {"rank": rank} | figures | judged
