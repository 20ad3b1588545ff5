"""One slip worked out slice by slice, in the terms that a checker adds up."""

from dataclasses import dataclass

import numpy as np

from xlcreep.methods.strength.slips.blocks import spencer, unbalanced
from xlcreep.methods.strength.slips.circles import (
    about_the_centre,
    circle_through,
    holding,
    m_alpha,
)
from xlcreep.methods.strength.slips.lines import spot_at, value_at
from xlcreep.methods.strength.slips.slices import Facing, cutting_of, forces_on, room_for
from xlcreep.methods.strength.slips.trials import BLOCK, DEPTH, ends_of, try_slips
from xlcreep.model.arrays import Floats

_SLIVER = 1e-4  # m: a part of a slip that it does not have leaves slices of no length


@dataclass(frozen=True)
class SlipWorking:
    """F = (Σ resisting + pull)/(Σ driving + push), in kN for each metre along the section.

    For a circle those act along the bases: resisting is [c·b + (W − u·b)·tan φ]/mα, and driving is
    W·sin α. For a block they are horizontal: resisting is (c·l + N′·tan φ)·cos α, and driving is
    N·sin α. `x` and `level` are of the slices' sides.
    """

    x: Floats
    level: Floats
    angle: Floats  # α, in degrees
    length: Floats
    weight: Floats
    pore: Floats
    cohesion: Floats
    phi: Floats
    m_or_normal: Floats  # mα for a circle, and N for a block
    resisting: Floats
    driving: Floats
    push: float
    pull: float
    tension: float  # in the sheet
    dip: float  # of the forces between a block's slices, in degrees
    top_of_crack: float

    @property
    def factor(self) -> float:
        return float((self.resisting.sum() + self.pull) / (self.driving.sum() + self.push))

    @property
    def outline(self) -> tuple[Floats, Floats]:
        return self.x, self.level


def working_of(section: Facing, kind: str, trial: Floats, way: int) -> SlipWorking:
    """On the section's first day."""
    cutting, day, used, every = cutting_of(1), np.zeros(1, np.int64), np.zeros(1), slice(None)
    slices, trials = room_for(cutting, (1,)), trial[None]
    with np.errstate(all="ignore"):
        try_slips.plain(section, kind == BLOCK, trials, day, cutting, slices, used)
        ends = ends_of(section, kind == BLOCK, day, *trials[:, : DEPTH + 1].T)
        forces = forces_on(section, day, ends, slices.x[cutting.first_in_ground])
        dip = spencer(forces, cutting, slices)[1] if kind == BLOCK else np.zeros(1)
    if kind == BLOCK:
        takes = cutting.takes_forces[:, None]
        push, pull = forces.push, forces.pull
        between = unbalanced(slices, every, takes * push, takes * pull, used, dip).force
        across = between + takes * (push - pull * used)
        own = normal = (slices.weight + dip * between) * slices.cosine - across * slices.sine
        effective = normal - slices.pore * slices.length
        resisting = (slices.cohesion * slices.length + effective * slices.friction) * slices.cosine
        driving = normal * slices.sine
    else:
        push, pull = about_the_centre(circle_through(ends, trials[:, DEPTH]), forces)
        own = m_alpha(slices, every, used)
        resisting, driving = holding(slices, every) / own, slices.weight * slices.sine
    surface = value_at(section.surface, day, spot_at(section.places, ends.entry, 0))
    kept = slices.length[:, 0] > _SLIVER
    sides = np.append(True, kept)
    angle, phi = np.degrees([np.arctan2(slices.sine, slices.cosine), np.arctan(slices.friction)])
    return SlipWorking(
        x=way * slices.x[sides, 0],
        level=slices.level[sides, 0],
        angle=angle[kept, 0],
        length=slices.length[kept, 0],
        weight=slices.weight[kept, 0],
        pore=slices.pore[kept, 0],
        cohesion=slices.cohesion[kept, 0],
        phi=phi[kept, 0],
        m_or_normal=own[kept, 0],
        resisting=resisting[kept, 0],
        driving=driving[kept, 0],
        push=float(push[0]),
        pull=float(pull[0]),
        tension=float(forces.pull[0]),
        dip=float(np.degrees(np.arctan(dip[0]))),
        top_of_crack=float(surface[0]),
    )
