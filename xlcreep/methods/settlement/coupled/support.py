"""Columns in the coupled solution: they take load from the soil of each cell as it strains."""

from typing import NamedTuple

import numpy as np

from xlcreep.compiled.cellwise import Index, Matrix, Value, Vector, either
from xlcreep.compiled.marks import compiled
from xlcreep.model.treatments.treatment import support_stress


class Sharing(NamedTuple):
    """The columns count all from day 0, when they are put in."""

    modulus: float
    ratio: float
    strength: float
    lever: Vector  # by cell: a/(1 − a), and 0 below the tips
    # By cell, on day 0.
    strain: Vector
    gain: Vector
    lost: Vector  # to submergence
    loads: Matrix  # kPa by stage and cell: 0 for what already stood


# For ground with no columns: it has no cells and no stages.
NO_SHARING = Sharing._make((0.0, 0.0, 0.0, *np.zeros((4, 0)), np.zeros((0, 0))))


@compiled
def stress_in_columns(columns: Sharing, i: Index, strain: Value, gain: Value) -> Value:
    """σc (kPa)."""
    strained, gained = strain - columns.strain[i], gain - columns.gain[i]
    return support_stress(columns.modulus, columns.ratio, columns.strength, strained, gained)


@compiled
def left_to_the_soil(columns: Sharing, i: Index, load: Value, lost: Value, borne: Value) -> Value:
    """a/(1 − a)·(Δσ − σc): how far the soil's total stress lies over the mean (kPa)."""
    return columns.lever[i] * (load - (lost - columns.lost[i]) - borne)


@compiled
def stiffening(columns: Sharing, i: Index, gain: Value, mv: Value, borne: Value) -> Value:
    """1 + a/(1 − a)·dσc/dσ′: how far the pore pressure falls for each kPa that the soil gains."""
    yields = borne >= columns.strength + columns.ratio * (gain - columns.gain[i])
    return 1 + columns.lever[i] * either(yields, columns.ratio, columns.modulus * mv)
