"""A ground investigation: its holes, and all that was logged and measured in them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from xlcreep.model.arrays import Floats
from xlcreep.model.findings import Finding
from xlcreep.model.specimen import Specimen

# Moisture and the limits are in %, gamma in kN/m³, and the two strengths in kPa.
Measured = Literal["moisture", "liquid limit", "plastic limit", "gamma", "vane", "triaxial"]


@dataclass(frozen=True)
class Stratum:
    """`name` is the log's description, and `legend` the code of its hatching."""

    hole: str
    top: float
    base: float
    name: str = ""
    legend: str = ""


class Reading(NamedTuple):
    hole: str
    depth: float
    what: Measured
    value: float


@dataclass(frozen=True, eq=False)
class Cone:
    """By rising depth, in kPa: qt, or qc where it is not `corrected`, and the sleeve's friction.

    The pore pressure is at the shoulder, or else on the face. What was not read is NaN.
    """

    hole: str
    depth: Floats
    resistance: Floats
    friction: Floats
    pore_pressure: Floats
    corrected: bool


class Position(NamedTuple):
    """Of a hole's top, in m. What the file does not give is NaN."""

    level: float
    east: float
    north: float


@dataclass(frozen=True)
class Investigation:
    """`water` is the depth of the water table in each hole where it is known.

    In the holes that are `only_struck` it is where water was met, which may be far below its rest.
    In those that are `only_stated` it is a cone contractor's figure, which may be a guess.
    """

    specimens: tuple[Specimen, ...] = ()
    strata: tuple[Stratum, ...] = ()
    water: dict[str, float] = field(default_factory=dict)
    notes: tuple[Finding, ...] = ()
    readings: tuple[Reading, ...] = ()
    cones: tuple[Cone, ...] = ()
    positions: dict[str, Position] = field(default_factory=dict)
    only_struck: frozenset[str] = frozenset()
    only_stated: frozenset[str] = frozenset()

    @property
    def holes(self) -> list[str]:
        """Those in which anything was logged or measured."""
        found = (*self.strata, *self.specimens, *self.cones, *self.readings)
        return list(dict.fromkeys(each.hole for each in found))  # type: ignore[attr-defined]


def joined(parts: Sequence[Investigation]) -> Investigation:
    """Several files of one site."""
    return Investigation(
        specimens=tuple(x for part in parts for x in part.specimens),
        strata=tuple(x for part in parts for x in part.strata),
        water={hole: x for part in parts for hole, x in part.water.items()},
        notes=tuple(x for part in parts for x in part.notes),
        readings=tuple(x for part in parts for x in part.readings),
        cones=tuple(x for part in parts for x in part.cones),
        positions={hole: x for part in parts for hole, x in part.positions.items()},
        only_struck=frozenset(x for part in parts for x in part.only_struck),
        only_stated=frozenset(x for part in parts for x in part.only_stated),
    )
