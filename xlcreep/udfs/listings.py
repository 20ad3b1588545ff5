"""Whole tables that spill with their headers: the inputs as read, and the working of a stage."""

import numpy as np

from xlcreep.answers.instruments.tables import with_metres
from xlcreep.answers.working import (
    layer_columns,
    load_columns,
    option_values,
    stage_columns,
    stress_columns,
)
from xlcreep.cells.grid import Cells, as_grid, error_text
from xlcreep.cells.headers import recognise
from xlcreep.cells.us_units import us_heading, us_row, us_sentence
from xlcreep.inputs.case import read_case
from xlcreep.inputs.options import OPTIONS
from xlcreep.methods.settlement.simplified.stages import felt_in_the_end
from xlcreep.model.errors import InputError
from xlcreep.model.profile import sublayers
from xlcreep.model.site import vertical
from xlcreep.udfs.declare import formula
from xlcreep.udfs.settlement import simplified, stage_number
from xlcreep.udfs.shapes import columns, shaped


@formula
def LAYER_TABLE(layers: Cells, loads: Cells, options: Cells = None, rows: Cells = None) -> Cells:
    """The layers as they were read, in m, kPa and days, with each one's sublayers and depth."""
    return columns(layer_columns(read_case(layers, loads, options).site), rows, "layers")


@formula
def LOAD_TABLE(layers: Cells, loads: Cells, options: Cells = None, rows: Cells = None) -> Cells:
    """The stages that change the stress, in time order, in days and kPa."""
    return columns(load_columns(read_case(layers, loads, options).site), rows, "stages")


@formula
def OPTION_VALUE(names: Cells, layers: Cells, loads: Cells, options: Cells = None) -> Cells:
    """The value in force for each option named, defaults included, in m, kPa and days.

    Args:
        names: Option names: one cell or a range.
    """
    values, grid = option_values(read_case(layers, loads, options)), as_grid(names, "names")
    found = np.full((len(grid.rows), grid.width), None)
    for i, j, name in grid.cells():
        field = recognise(str(name), OPTIONS)[0]
        if field is None:
            raise InputError(
                f"{name!r} is not an option; did you mean {OPTIONS.nearest(str(name))}?"
            )
        found[i, j] = values.get(field.name)
    return shaped(found, names)


@formula
def DAY_NUMBER(t: Cells, layers: Cells, loads: Cells, options: Cells = None) -> Cells:
    """Times as they are read: days since day 0, which is start_date or the first stage's date."""
    return shaped(read_case(layers, loads, options).times(t), t)


@formula
def SUBLAYER_TABLE(layers: Cells, loads: Cells, options: Cells = None, rows: Cells = None) -> Cells:
    """The sublayers before loading: depth, thickness, stress, pc and the share of a vacuum felt."""
    case = read_case(layers, loads, options)
    slices = sublayers(case.site.profile)
    has_vacuum = vertical(case.site).vacuum.any()
    share = (
        felt_in_the_end(case.site, case.method)("") if has_vacuum else np.ones(len(slices.depth))
    )
    listed = {
        "sublayer": range(1, len(slices.depth) + 1),
        "layer": slices.layer + 1,
        "h (m)": slices.thickness,
        "z (m)": slices.depth,
        "σ′0 (kPa)": np.where(slices.clay, slices.stress, np.nan),
        "pc (kPa)": slices.pc,
        "vacuum share": share,
    }
    return columns(listed, rows, "sublayers")


@formula
def STAGE_TABLE(
    layers: Cells, loads: Cells, options: Cells = None, stage: Cells = None, method: Cells = None
) -> Cells:
    """One stage, sublayer by sublayer: stresses, state, strain, equivalent time, creep and new pc.

    Args:
        method: "B" (default) or "A".
    """
    case = read_case(layers, loads, options)
    number = stage_number(stage) or 1
    return columns(stage_columns(case.site, simplified(case, method).stage(number)))


@formula
def STAGE_STRESS(
    layers: Cells, loads: Cells, options: Cells = None, stage: Cells = None, rows: Cells = None
) -> Cells:
    """One stage of Hypothesis B by sublayer: influence factor, added stress, suction, submergence.

    The last three add up to the change of effective stress. I is the added stress over the stage's
    load, which is the sum of its rows' pressures. Suction is what a vacuum or a lowered aquifer
    brings in the end.
    """
    case = read_case(layers, loads, options)
    result = simplified(case).stage(stage_number(stage) or 1)
    return columns(stress_columns(result), rows, "sublayers")


@formula
def IN_US_UNITS(result: Cells) -> Cells:
    """Another formula's table, list or message again, in feet, inches, psf and pcf.

    Each number is converted by the unit in its heading or its label. One with none is left alone.

    Args:
        result: The whole result, with its header or its labels.
    """
    rows = as_grid(result, "result").rows
    for cell in (cell for row in rows for cell in row):
        if error := error_text(cell):
            raise InputError(f"the result is {error}; see the check of the inputs")
    if len(rows) == len(rows[0]) == 1:
        return us_sentence(rows[0][0]) if isinstance(rows[0][0], str) else rows[0][0]
    has_header = not any(isinstance(cell, int | float) for cell in rows[0])
    header = [with_metres(str(cell or "")) if has_header else "" for cell in rows[0]]
    body = (us_row(header, [with_metres(row[0]), *row[1:]]) for row in rows[has_header:])
    converted = [[cell for cell, _ in row] for row in body]
    if has_header:
        converted.insert(0, [us_heading(head).text or None for head in header])
    return converted
