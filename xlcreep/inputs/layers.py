"""The layers table."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from xlcreep.cells.grid import Cells, as_grid
from xlcreep.cells.headers import Field, Vocabulary, split_unit
from xlcreep.cells.row import Row
from xlcreep.cells.table import Heading, InputTable, read_table
from xlcreep.cells.units import TONNE
from xlcreep.inputs.strata import STRATA, fill_thicknesses
from xlcreep.model.errors import POSITIVE, InputError
from xlcreep.model.provenance import is_ours
from xlcreep.model.soil import STRENGTHS, Layer, layer_from

NAME = Field("name", "text", "layer soil stratum layer_name")
_HOLES, _NUMBERED = (
    ("hole", "borehole", "boring", "BH"),
    ("", "_id", "_no", "_number", "_name", "_ref"),
)
HOLE = Field("hole", "text", " ".join(["LOCA_ID", *(x + y for x in _HOLES for y in _NUMBERED)]))
THICKNESS = Field("thickness", "length", "H layer_thickness")
GAMMA = Field("gamma", "weight", "unit_weight γsat γt γb bulk_unit_weight total_unit_weight")
E0 = Field("e0", aliases="eo void_ratio initial_void_ratio", least=0.15)
# Per unit strain: each is its index divided by 1 + e0.
_RATIOS = {"CR": "Cc", "RR": "Ce", "Cαε": "Ca"}
# As a share of Cc, less than this is a hundredth of what any soil has.
_LEAST_SHARES = {"Ce": 0.005, "Ca": 0.002}
_LABELS = {"provenance", "hole"}  # a row with only these is a layer that has been cleared
_STIFFNESS = "mv Cc Ce CR isotache_b"
LAYERS = Vocabulary(
    (
        NAME,
        THICKNESS,
        *STRATA,
        GAMMA,
        Field("density", "density", "ρ rho ρb bulk_density wet_density", unless="gamma"),
        E0,
        Field("Cc", aliases="compression_index", least=0.04),
        Field("Ce", aliases="Cr Cs recompression_index swelling_index"),
        Field("Ca", aliases="Cα Cαe Cae creep_index secondary_compression_index"),
        Field("OCR", aliases="overconsolidation_ratio", least=1),
        Field("POP", "stress"),
        Field("pc", "stress", "σp σc σzp σvp preconsolidation preconsolidation_pressure"),
        Field("kv", "velocity", "k kz permeability vertical_permeability"),
        Field("cv", "diffusivity"),
        Field("kh", "velocity", "kx kr horizontal_permeability"),
        Field("ch", "diffusivity"),
        Field("Ck", least=0.05),
        Field("sublayers", aliases="sublayer n_sublayers"),
        Field("sigma0", "stress", "σv0 σvo σzi σz0 sigma0_top initial_stress"),
        Field("sigma0_base", "stress", "σv0_base sigma0_bottom"),
        Field("mv", "compressibility"),
        Field("Eoed", "stress", "oedometer_modulus constrained_modulus", unless=_STIFFNESS),
        Field("isotache_a"),
        Field("isotache_b"),
        Field("isotache_c"),
        Field("drained", "flag", "free_draining"),
        Field("CR", aliases="Ccε compression_ratio", least=0.008),
        Field("RR", aliases="Crε Ceε recompression_ratio"),
        Field("Cαε", aliases="Caε Ca_strain Ca_epsilon Cα_epsilon"),
        Field("head", "length", late=True),
        Field("Eu", "stress", "undrained_modulus", late=True),
        Field("su", "stress", "cu undrained_strength undrained_shear_strength", late=True),
        Field("su_ratio", least=0.05, late=True),
        Field("su_exponent", least=0.1, late=True),
        Field("phi", "angle", "φ ϕ friction_angle", late=True),
        Field("provenance", "text"),
        HOLE,
    ),
    hints=(("kh ch", "kh ch horizontal radial"), ("Ck", "ck"), ("sublayers", "sublayers")),
    unrelated="cu su pi pl ll ip k0 ko ks eu e50 gs ec",
    per_strain=tuple((index, ratio) for ratio, index in _RATIOS.items()),
)
_WITHOUT_STRENGTH = replace(
    LAYERS, fields=tuple(field for field in LAYERS.fields if field.name not in STRENGTHS)
)


def _resolve(row: Sequence[Cells], found: list[Heading]) -> list[Heading]:
    """Tell the compression ratio CR from the recompression index Cr, which differ only in case."""
    typed = [split_unit(cell)[0].replace("_", "") if isinstance(cell, str) else "" for cell in row]
    twins = [j for j, text in enumerate(typed) if text.lower() == "cr"]
    others = {of.name: typed[j] for j, (of, _) in enumerate(found) if of and j not in twins}
    resolved = list(found)
    for j in twins:
        text, Cc = typed[j], others.get("Cc", "")
        if len(twins) > 1:
            ratio = text.isupper()
        elif text == "Cr" and (Cc or "RR" not in others):
            ratio = False
        elif not Cc or "RR" in others or "Ce" in others:
            ratio = True
        elif text.islower() or Cc.isupper():
            ratio = False
        else:
            raise InputError(
                f"{text!r} beside {Cc!r} could be the compression ratio or the recompression "
                "index; head the column Ce for the index, or give CR with RR"
            )
        resolved[j] = (LAYERS["CR" if ratio else "Ce"], found[j][1])
    return resolved


def _mend_slopes(row: Row) -> None:
    """Find the slopes that are formatted as percent under a (%) heading, by their share of Cc."""
    values = row.values
    volume = 1 + values.get("e0", 1.0)
    Cc = values.get("Cc", values.get("CR", 0.0) * volume)
    for name in list(row.percents):
        index = values[name] * (volume if name in _RATIOS else 1)
        if index < _LEAST_SHARES.get(_RATIOS.get(name, name), 0.0) * Cc:
            row.take_as_fraction(name)


def _layer(row: Row) -> Layer:
    _mend_slopes(row)
    values = row.values
    ratios = {index: ratio for ratio, index in _RATIOS.items() if ratio in values}
    absent = {index: ratio for ratio, index in _RATIOS.items() if not row.pick(index, ratio)}
    with row.blame(**(absent if ratios else {})):
        if "density" in values:
            row.derive("gamma", "density", values["density"] * TONNE)
        if ratios and not any(values.get(name) for name in ("e0", "Ck", *_RATIOS.values())):
            values["e0"] = 1.0  # cancels out when every slope is per unit strain
        if "Eoed" in values:
            row.derive("mv", "Eoed", 1 / POSITIVE.check("Eoed", values["Eoed"]))
        for index, ratio in ratios.items():
            if index in values:
                raise InputError(f"{ratio} and {index} are both given; expected one", ratio)
            row.derive(index, ratio, values[ratio] * (1 + POSITIVE.check("e0", values.get("e0"))))
        values.setdefault("thickness", None)
        return layer_from(row.place, **values)


def _blanks(row: Row) -> list[str]:
    """What a layer still needs, each with whatever may stand in its place."""
    needs = ["gamma density sigma0"]
    if not row.values.get("drained"):
        needs.append("cv kv")
        if not row.pick("mv", "Eoed", "isotache_b"):
            needs += ["e0 CR", "Cc CR", "Ce RR", "Ca Cαε", "pc POP OCR"]
    return [names.split()[0] for names in needs if not row.pick(*names.split())]


def _refuse_blanks(table: InputTable) -> None:
    """In layers from an investigation, all at once."""
    from_tests = [row for row in table if is_ours(row.values.get("provenance", ""))]
    if blanks := [(row, names) for row in from_tests if (names := _blanks(row))]:
        listed = (
            f"{row.place} ({row.values.get('name', 'a layer')}) lacks {', '.join(names)}"
            for row, names in blanks
        )
        raise InputError(
            f"{'; '.join(listed)}. No test gave those; expected your own values, or make the "
            "design again with xlcreep new --estimate"
        )


def layers_table(cells: Cells, known: Vocabulary = LAYERS, of_a_route: bool = False) -> InputTable:
    """In that of a route, a cell that cannot be read costs only its own row."""
    limit = "layers along a route" if of_a_route else "layers"
    grid = as_grid(cells, "layers")
    table = read_table(grid, known, limit, resolve=_resolve, forgiving=of_a_route)
    table[:] = [row for row in table if row.error or row.values.keys() - _LABELS]
    return table


def by_hole(table: InputTable) -> list[tuple[str, list[Row]]]:
    """Each run of rows from one hole. A row that names none belongs to the hole above it."""
    runs: list[tuple[str, list[Row]]] = []
    for row in table:
        hole = row.values.pop("hole", runs[-1][0] if runs else "")
        if not runs or hole.casefold() != runs[-1][0].casefold():
            runs.append((hole, []))
        runs[-1][1].append(row)
    return runs


class TypedLayers(NamedTuple):
    """`level` is that of the surface, if known. `unread` says why its strengths were not read."""

    layers: list[Layer]
    level: float | None
    table: InputTable
    unread: str = ""


def ground_in(table: InputTable, level: float | None) -> TypedLayers:
    """From the rows of one hole."""
    _refuse_blanks(table)
    level = fill_thicknesses(table, level)
    return TypedLayers([_layer(row) for row in table], level, table)


def _one_hole(cells: Cells, known: Vocabulary) -> InputTable:
    table = layers_table(cells, known)
    if len(runs := [run for run in by_hole(table) if run[0]]) > 1:
        names = ", ".join(dict.fromkeys(hole for hole, _ in runs[:10]))
        raise InputError(
            f"{runs[1][1][0].place}: the layers are of several holes ({names}); expected those of "
            "one. For them all, use ROUTE_TABLE"
        )
    return table


def read_layers(cells: Cells, level: float | None = None) -> TypedLayers:
    """A user's own column of su may hold anything, and must not stop a settlement."""
    try:
        return ground_in(_one_hole(cells, LAYERS), level)
    except InputError as error:
        return ground_in(_one_hole(cells, _WITHOUT_STRENGTH), level)._replace(unread=str(error))
