"""Drain factors, and the hand methods that the lecture lists for checking a layered answer."""

import numpy as np

from xlcreep.answers.working import drain_rows
from xlcreep.cells.grid import Cells
from xlcreep.cells.series import read_pairs, read_series
from xlcreep.consolidation import radial, terzaghi
from xlcreep.inputs.options import read_site_options
from xlcreep.inputs.treatments import drain_geometry
from xlcreep.model.arrays import Floats, Values
from xlcreep.model.errors import NOT_NEGATIVE, POSITIVE, InputError
from xlcreep.model.limits import DAYS
from xlcreep.udfs.declare import formula
from xlcreep.udfs.shapes import Given, cell_by_cell, labelled


@formula
def DRAIN_FACTOR(n: Cells, s: Cells = None, smear_ratio: Cells = None) -> Cells:
    """Hansbo's drain factor mu, in full, with a smear zone.

    Args:
        n: Radius of the soil cell over the drain's radius, re/rw.
        s: Radius of the smear zone over the drain's radius, rs/rw. Default 1.
        smear_ratio: kh/ks. Default 1.
    """

    def compute(n: Floats, s: Floats, smear_ratio: Floats) -> Floats:
        for cell, smear in zip(n, s, strict=True):
            if not 1 <= smear <= cell or cell <= 1.05:
                raise InputError(
                    f"n is {cell:g} and s is {smear:g}",
                    expected="n above 1.05 and s from 1 to n, so that the smear zone lies within "
                    "the cell",
                )
        return np.array(list(map(radial.drain_factor, n, s, smear_ratio)))

    return cell_by_cell(
        compute,
        n=Given(n, POSITIVE),
        s=Given(s, POSITIVE, default=1.0),
        smear_ratio=Given(smear_ratio, POSITIVE, default=1.0),
    )


@formula
def DRAIN_TABLE(options: Cells) -> Cells:
    """The drain factors of a design, as label and value rows: mu, re, rw, n, s and 2/(re^2*mu).

    Args:
        options: Options that hold the drains.
    """
    return labelled(drain_rows(drain_geometry(read_site_options(options))))


@formula
def COMBINED_DEGREE(t: Cells, cv: Cells, drainage_path: Cells, ch: Cells, options: Cells) -> Cells:
    """U of one layer with vertical and radial flow under an instant load: 1 - (1 - Uv)(1 - Ur).

    The drains reach through the layer from the start and have no well resistance.

    Args:
        t: Days since the load was placed.
        cv: Vertical coefficient of consolidation, m2/day; 0 for radial flow alone.
        ch: Horizontal coefficient of consolidation, m2/day.
        options: Options that hold the drains.
    """
    drains = drain_geometry(read_site_options(options))
    if drains is None:
        raise InputError("options holds no drains", expected="drain_spacing and drain_radius")
    if drains.capacity:
        raise InputError(
            f"drain_capacity is {drains.capacity:g}, which this hand method cannot honour; leave "
            "it out, or use LAYER_DEGREE"
        )

    def compute(t: Floats, cv: Floats, drainage_path: Floats, ch: Floats) -> Values:
        vertical = terzaghi.instant_degree(terzaghi.time_factor(t, cv, drainage_path))
        return radial.combined_degree(vertical, radial.radial_degree(t, ch, drains))

    return cell_by_cell(
        compute,
        t=Given(t, DAYS, "time"),
        cv=Given(cv, NOT_NEGATIVE, "diffusivity"),
        drainage_path=Given(drainage_path, POSITIVE, "length"),
        ch=Given(ch, NOT_NEGATIVE, "diffusivity"),
    )


@formula
def NAVY_THICKNESS(thickness: Cells, cv: Cells) -> Cells:
    """Thickness in m of one layer with the first layer's cv that stands for several (US Navy 1982).

    H = Σ Hi·√(cv1/cvi). It ignores differences of mv, so treat it as a rough check.

    Args:
        thickness: Column of layer thicknesses, m.
        cv: Column of their coefficients of consolidation.
    """
    heights, rates = read_pairs(
        ("thickness", read_series(thickness, "thickness", POSITIVE, "length")),
        ("cv", read_series(cv, "cv", POSITIVE, "diffusivity")),
    )
    return terzaghi.equivalent_thickness(heights, rates)
