"""Whole tables that spill with their headers: the inputs as read, and the working of a stage."""

import numpy as np

from xlcreep.answers.working import (
    layer_columns,
    load_columns,
    option_values,
    stage_columns,
    stress_columns,
)
from xlcreep.cells.grid import Cells, as_grid, error_text
from xlcreep.cells.guessed_units import guessed_in_us_units
from xlcreep.cells.headers import recognise
from xlcreep.cells.results import as_cells, has_words
from xlcreep.cells.series import read_word
from xlcreep.inputs.case import read_case
from xlcreep.inputs.options import OPTIONS
from xlcreep.methods.settlement.simplified.stages import felt_in_the_end
from xlcreep.model.errors import InputError, refusal
from xlcreep.model.fields import Field
from xlcreep.model.profile import sublayers
from xlcreep.model.site import vertical
from xlcreep.udfs.declare import FORMULAS, formula
from xlcreep.udfs.settlement import simplified, stage_number
from xlcreep.udfs.shapes import columns, shaped
from xlcreep.words.measures import LENGTH, STRESS, TEXT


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
        LENGTH.heading("h"): slices.thickness,
        LENGTH.heading("z"): slices.depth,
        STRESS.heading("σ′0"): np.where(slices.clay, slices.stress, np.nan),
        STRESS.heading("pc"): slices.pc,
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

    Those three add up to the change of effective stress. I is the added stress over the stage's
    load, which is the sum of its rows' pressures. Suction is what a vacuum or a lowered aquifer
    brings in the end. Beside columns the three are the soil's own, and its share comes last.
    """
    case = read_case(layers, loads, options)
    result = simplified(case).stage(stage_number(stage) or 1)
    return columns(stress_columns(result), rows, "sublayers")


def _answer_of(name: str, arguments: list[Cells]) -> Cells:
    """A formula's table or message, with its words still to be written."""
    called = FORMULAS.get(name.upper())
    if called is None:
        raise refusal("result", repr(name), "a formula's name, since arguments follow it")
    count = len(called.arguments)
    if count > len(arguments) or any(extra is not None for extra in arguments[count:]):
        raise InputError(f"these are not the arguments of {called.usage}")
    answer = called.unwritten(*arguments[:count])
    if not has_words(answer):
        raise InputError(
            f"{called.name} gives bare numbers",
            expected="a formula that gives a table or a message",
        )
    return answer


@formula
def IN_US_UNITS(
    result: Cells,
    arg_1: Cells = None,
    arg_2: Cells = None,
    arg_3: Cells = None,
    arg_4: Cells = None,
    arg_5: Cells = None,
    arg_6: Cells = None,
    arg_7: Cells = None,
    arg_8: Cells = None,
) -> Cells:
    """A table, list or message in feet, inches, psf and pcf: your own, or one of ours.

    For one of ours, give its name and its arguments, as in
    `=IN_US_UNITS("DESIGN_TABLE", question, layers, loads, options)`. Each number then knows what it
    measures. For cells of your own, each number is converted by the unit in its heading or its
    label, and the words beside it choose between feet and inches. One with no unit is left alone.

    Args:
        result: Your own cells, with their header or their labels; or a formula's name.
        arg_1: That formula's first argument.
        arg_2: Its second.
        arg_3: Its third.
        arg_4: Its fourth.
        arg_5: Its fifth.
        arg_6: Its sixth.
        arg_7: Its seventh.
        arg_8: Its eighth.
    """
    arguments = [arg_1, arg_2, arg_3, arg_4, arg_5, arg_6, arg_7, arg_8]
    if any(argument is not None for argument in arguments):
        return as_cells(_answer_of(read_word(result, Field("result", TEXT), ""), arguments), "us")
    rows = as_grid(result, "result").rows
    for cell in (cell for row in rows for cell in row):
        if error := error_text(cell):
            raise InputError(f"the result is {error}; see the check of the inputs")
    return guessed_in_us_units(rows)
