"""A stretch of one hole that is taken as one soil."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from xlcreep.methods.lab.investigation.soils import SOFT, Kind, Soil, is_softer
from xlcreep.model.arrays import Flags, Floats
from xlcreep.model.findings import Finding

TOUCHING = 1e-6  # m


@dataclass(frozen=True)
class Bed:
    """A stratum or a layer. `doubts` say why its kind of soil is not simply the log's.

    It `may_be` another kind than it is taken as. Its `origin` is what gave its kind: "rock" is for
    rock that stands among soil. `words` are the log's own.
    """

    hole: str
    top: float
    base: float
    name: str
    soil: Soil
    doubts: tuple[Finding, ...] = ()
    may_be: Kind | None = None
    origin: Literal["log", "cone", "assumed", "rock"] = "log"
    words: str = ""

    @property
    def thickness(self) -> float:
        return self.base - self.top

    @property
    def middle(self) -> float:
        return (self.top + self.base) / 2

    @property
    def softer_alternative(self) -> Kind | None:
        return self.may_be if self.may_be and is_softer(self.may_be, self.soil.kind) else None

    @property
    def may_be_soft(self) -> bool:
        return self.soil.kind in SOFT or self.may_be in SOFT

    def holds(self, depth: Floats) -> Flags:
        return (depth >= self.top) & (depth < self.base)

    def doubted(self, *doubts: Finding) -> "Bed":
        return replace(self, doubts=tuple(dict.fromkeys((*self.doubts, *doubts))))


def median(values: Floats) -> float:
    """NaN if none is given."""
    given = values[~np.isnan(values)]
    return float(np.median(given)) if len(given) else np.nan
