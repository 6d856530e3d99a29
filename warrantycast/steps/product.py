"""One product as a close sees it: plain counts and terms that can travel to a worker."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

from warrantycast.months import Month
from warrantycast.names import name_key
from warrantycast.schemas.settings.covers import STANDARD_COVER
from warrantycast.schemas.settings.products import ProductSettings
from warrantycast.stats.conjugate import Beta
from warrantycast.stats.cost.policies import Policy
from warrantycast.stats.history import History
from warrantycast.stats.lengths import Lengths
from warrantycast.stats.rare_modes import RARE_MODES, pooled, suspects


@dataclass(frozen=True)
class Product:
    history: History
    """With covers: the claims of them all, up to the end of the longest."""
    terms: ProductSettings = field(default_factory=ProductSettings)
    """The products file over the product's settings over the workspace's. Names are the stored spellings."""
    sales_plan: Mapping[Month, float] = field(default_factory=dict)
    """Units planned for months after the as-of month."""
    warranty_changes: Mapping[Month, int] = field(default_factory=dict)
    """Warranty lengths that start with the units sold in a month after the as-of month."""
    production: Mapping[Month, float] = field(default_factory=dict)
    """Units made or shipped in each month up to the as-of month, where the inbox says."""
    component_prior: Beta | None = None
    """The share failing in warranty that component tests suggest. It holds no field claims."""
    lengths: Lengths | None = None
    """Where lots mix several lengths of warranty."""
    covers: tuple["Product", ...] = ()
    """Where any are declared: each as a product with its own modes and length, the standard one first."""
    cover: str | None = None
    """The name of one of those."""
    rare_modes: Mapping[str, str] = field(default_factory=dict)
    """The failure codes that have no curve of their own, each with its pool."""
    by_code: History | None = None
    """Once they are pooled: the history as it was."""

    @property
    def name(self) -> str:
        return self.history.product

    @property
    def parts(self) -> tuple["Product", ...]:
        """What is estimated: its covers, or else itself."""
        return self.covers or (self,)

    @property
    def is_standard(self) -> bool:
        """Whether it takes the failure modes that no cover names."""
        return self.cover in (None, STANDARD_COVER)

    @property
    def policy(self) -> Policy:
        """A mixed policy that does not give its free months is taken to be free throughout."""
        free_months = self.terms.free_months
        return Policy(self.terms.policy or "free", math.inf if free_months is None else free_months)

    @property
    def key(self) -> str:
        """Tells the parts of all products apart, as in seeds."""
        return name_key(self.name if self.is_standard else f"{self.name}/{self.cover}")

    def with_rare_pooled(self) -> "Product":
        """A code with a fix of its own stays apart."""
        if not self.rare_modes or self.by_code:
            return self
        rises = ({*rise.modes} for rise in self.parts[0].history.rises)
        fixed = {code for codes in rises if not codes.issuperset(self.rare_modes) for code in codes}
        rare = {code: pool for code, pool in self.rare_modes.items() if code not in fixed}
        covers = tuple(cover.with_rare_pooled() for cover in self.covers)
        return replace(
            self, history=pooled(self.history, rare), covers=covers, rare_modes=rare, by_code=self.history
        )

    def as_watched(self, alerted: Collection[str]) -> "Product":
        """With the rare codes in one pool, but for those that have had an alert, or may be about to."""
        if not self.by_code:
            return self
        apart = {*alerted, *suspects(self.by_code, self.rare_modes)}
        rare = {code: RARE_MODES for code in self.rare_modes if code not in apart}
        covers = tuple(cover.as_watched(alerted) for cover in self.covers)
        history = replace(pooled(self.by_code, rare), modes_pooled=len(rare))
        return replace(self, history=history, covers=covers, rare_modes=rare)

    def mode_of(self, code: str) -> str:
        return self.rare_modes.get(code, code) if self.by_code else code

    def part_for(self, mode: str) -> "Product":
        named = (part for part in self.covers if name_key(mode) in map(name_key, part.history.modes))
        return next(named, self.parts[0])

    def about(self, note: str) -> str:
        """The note, with the cover that it speaks of."""
        return f"{self.cover[0].upper()}{self.cover[1:]} cover: {note}" if self.cover else note
