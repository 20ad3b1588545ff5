"""The Inputs sheet of the settlement templates, and their contents."""

from collections.abc import Sequence
from dataclasses import asdict, astuple, fields, replace

import numpy as np

from xlcreep.answers.verdict import ESTIMATED, OPENINGS
from xlcreep.answers.working import option_values
from xlcreep.cells.grid import Cells
from xlcreep.cells.series import read_times
from xlcreep.inputs.case import Case, read_case
from xlcreep.inputs.design_criteria import CRITERIA, read_criteria
from xlcreep.inputs.layers import LAYERS
from xlcreep.inputs.loads import LOADS
from xlcreep.inputs.options import OPTIONS
from xlcreep.inputs.spread import SPREAD
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError
from xlcreep.model.loading import Stage, lift
from xlcreep.model.profile import GAMMA_W
from xlcreep.model.site import Method, Site
from xlcreep.model.soil import Layer
from xlcreep.sheets import style
from xlcreep.sheets.book import Book
from xlcreep.sheets.entry import Entry, entries, input_list, input_table, inputs_sheet
from xlcreep.sheets.sheet import Sheet
from xlcreep.templates.clay.section import read_section
from xlcreep.templates.clay.wait_chart import read_wait_chart
from xlcreep.templates.frozen import stale_flag
from xlcreep.templates.sources import colour_key, colour_sources, provenance_entry
from xlcreep.templates.spec import Contents, Size, table_rows
from xlcreep.xlsx.saved import SavedWorkbook

# The one-layer templates follow the papers, which have no submergence, so their steps are given
# the options without that first row. So were those of every template in format 1.
SHORTCUT = "layers,loads,shortcut_options"
COUPLED = "layers,loads,options"
NOT_SINKING = (
    "in this workbook only the coupled solution has submergence; a new layered template gives it "
    "to Hypotheses A and B too"
)
_SMALL = "0.00E+00"
_LAYER_COLUMNS = (
    ("name", "", ""),
    ("thickness", "m", "H"),
    ("gamma", "kN/m³", "γ, total unit weight"),
    ("e0", "", "initial void ratio"),
    ("Cc", "", "compression index"),
    ("Ce", "", "swelling index"),
    ("Ca", "", "creep index, per void ratio"),
    ("OCR", "", "give OCR,"),
    ("POP", "kPa", "or pc − σ′0,"),
    ("pc", "kPa", "or pc"),
    ("kv", "m/day", "give kv,", _SMALL),
    ("cv", "m²/day", "or cv", _SMALL),
    ("kh", "m/day", "blank: as vertical", _SMALL),
    ("ch", "m²/day", "or ch", _SMALL),
    ("Ck", "", "blank: k is constant"),
    ("sublayers", "", "blank: 0.5 m or less each"),
    ("sigma0", "kPa", "σ′0, if not from γ"),
    ("sigma0_base", "kPa", "blank: uniform"),
    ("mv", "1/kPa", "for a linear layer", _SMALL),
    ("drained", "", "free-draining"),
    ("head", "m", "if drained: above the water table"),
    ("su", "kPa", "undrained strength, unloaded"),
    ("su_ratio", "", "su/σ′ if NC; blank: 0.22"),
    ("su_exponent", "", "of OCR; blank: 0.8"),
    ("phi", "°", "if drained; blank: 30"),
    ("Eu", "kPa", "for immediate settlement"),
    ("isotache_a", "", "coupled only: for Ce,"),
    ("isotache_b", "", "for Cc,"),
    ("isotache_c", "", "and for Ca"),
)
_LOAD_COLUMNS = (
    ("start", "days", "when placing begins"),
    ("ramp", "days", "time to place"),
    ("load", "kPa", "increment; − unloads"),
    ("vacuum", "kPa", "increment of suction"),
    ("height", "m", "of fill, in place of load"),
    ("level", "m", "or its top, once placed"),
    ("gamma", "kN/m³", "of that fill"),
    ("gamma_sat", "kN/m³", "blank: as gamma"),
    ("shape", "", "blank: wide"),
    ("width", "m", "of the top; blank: up the slopes"),
    ("length", "m", "of a rectangle"),
    ("slope", "", "horizontal to 1 vertical"),
    ("slope_left", "", "blank: as slope"),
    ("slope_right", "", "blank: as slope"),
    ("x", "m", "centre of the top"),
    ("y", "m", "along the section"),
    ("depth", "m", "founding depth"),
    ("drawdown", "m", "fall of head; − rises"),
    ("aquifer", "", "blank: the water table"),
)
_OPTION_ROWS = (
    ("submergence", "", "Fill and crust lose weight as they sink."),
    ("drainage", "", "Which faces drain."),
    ("water_table", "m", "Depth; negative for standing water."),
    ("ground_level", "m", "For loads, layers or water given by level."),
    ("water_level", "m", "In place of the water table's depth."),
    ("top_stress", "kPa", "Effective overburden on the first layer."),
    ("gamma_w", "kN/m³", "Unit weight of water."),
    ("x", "m", "Where the settlement is wanted, across the section."),
    ("y", "m", "And along it."),
    ("distribution", "", "How a shaped load spreads with depth."),
    ("strain", "", "Large strain needs the coupled solution."),
    ("alpha", "", "w = α·U^β. General method: 0.8. Feng et al.: 1."),
    ("beta", "", "General method: 0.3. Yin and Feng 2017: 0. Feng et al.: 1."),
    ("t0", "days", "Duration of a load step in the oedometer."),
    ("degree", "", "U by the exact series, or the lecture's fitted formula."),
    ("ramp", "", "The exact ramp (Olson), or Terzaghi's half-time rule."),
    ("oc_creep", "", "Whether Hypothesis A lets overconsolidated soil creep."),
    ("start_date", "", "The date of day 0, if times are given as dates."),
    ("drain_pattern", "", "none turns the drains off."),
    ("drain_spacing", "m", "Centre to centre."),
    ("drain_radius", "m", "For a round drain; or give a band's size below."),
    ("drain_width", "m", "Of a band drain."),
    ("drain_thickness", "m", "Of a band drain."),
    ("smear_radius", "m", "Blank: no smear."),
    ("smear_ratio", "", "kh/ks."),
    ("drain_depth", "m", "Blank: to the base."),
    ("drain_capacity", "m³/day", "Blank: no well resistance."),
    ("drain_start", "days", "When the drains are installed."),
    ("drain_from", "m", "The x at which the drains begin. Blank: everywhere."),
    ("drain_to", "m", "And end."),
    ("vacuum_at", "", "surface is the drains and the drained top."),
)
OPTION_UNITS = {name: unit for name, unit, _ in _OPTION_ROWS}
_CRITERIA_ROWS = (
    ("method", "", "EVP, the coupled solution, always decides. B or A is a hand check."),
    ("opening", "days", "Service starts."),
    ("end", "days", "Service ends."),
    ("limit", "m", "Allowed settlement in service."),
    ("from_x", "m", "Where the limit applies. Blank: the top of the loads that stay."),
    ("to_x", "m", ""),
    ("slope_limit", "", "Optional. Allowed change of slope: 0.005 or 0.5% for 1 in 200."),
    ("safety", "", "Least factor of safety at any time. Blank: 1.3."),
    ("target_settlement", "m", "When is this reached?"),
    ("target_degree", "", "And this degree of consolidation? A fraction."),
)
_SHAPED = ("x", "y", "distribution", "strain", "vacuum_at")
_SITE_DEFAULTS = {field.name: field.default for field in fields(Site) if field.name in _SHAPED}
_LAYERED_ONLY: tuple[str, ...] = (
    "kh",
    "ch",
    "mv",
    "drained",
    "isotache",
    "vacuum",
    "drain_",
    "smear_",
    *_SHAPED,
)
_LAYERED_ONLY += ("ground_level", "water_level", "head", "su_", "phi", "Eu")
_NOT_IN = {"single": ("Ck", *_LAYERED_ONLY), "staged": _LAYERED_ONLY, "layered": ("degree",)}
DEFAULTS = {"submergence": "no", "drainage": "top", "water_table": 0.0, "top_stress": 0.0}
DEFAULTS |= {"gamma_w": GAMMA_W, **{k: v for k, v in asdict(Method()).items() if k != "depth"}}


def _has(kind: str, name: str) -> bool:
    return not name.startswith(_NOT_IN[kind]) and (name != "su" or kind == "layered")


def site_entries(kind: str) -> list[list[Entry]]:
    """The entries that a template has for its layers, its loads and its options."""
    loads = _LOAD_COLUMNS if kind == "layered" else _LOAD_COLUMNS[:3]
    tables = ((LAYERS, _LAYER_COLUMNS), (LOADS, loads), (OPTIONS, _OPTION_ROWS))
    return [entries(known, (row for row in rows if _has(kind, row[0]))) for known, rows in tables]


def for_shortcuts(book: Book) -> str:
    """The three tables, as the arguments of a formula for Hypothesis A or B."""
    return COUPLED if book.kind == "layered" else SHORTCUT


def _fits(book: Book, size: Size) -> str:
    """What CHECK_INPUTS says, unless sound inputs have outgrown the workbook's tables."""
    listed = "AND(ISNUMBER([L_number:first]),ISNUMBER([number:first]),LEN([S_number:first])<2)"
    full = (
        f"Error: this workbook has room for {size.layers} layer(s), {size.sublayers} sublayers and "
        f"{size.stages} stage(s). Use fewer, or a larger template from xlcreep new."
    )
    said = "[problem]"
    if book.kind != "layered":
        others = 'IF([problem]="OK","",[problem]&" ")'
        sinks = 'COUNTIF([in_submergence],"y*")+COUNTIF([in_submergence],TRUE)>0'
        said = f'IF({sinks},{others}&"Warning: {NOT_SINKING}.",[problem])'
    return f'IF(OR(LEFT([problem],5)="Error",IFERROR({listed},FALSE)),{said},"{full}")'


def lay_out_inputs(book: Book, title: str, contents: Contents, size: Size) -> Sheet:
    kind = book.kind
    layer_entries, load_entries, option_entries = site_entries(kind)
    sourced = provenance_entry(contents["layers"]) if kind == "layered" else []
    layer_entries += sourced
    sheet = inputs_sheet(book, title, contents.get("title", {}), len(layer_entries))
    sheet.status(
        "status",
        "Check of the inputs",
        plain="[problem]" if book.portable else _fits(book, size),
        lines=3,
    )
    if kind == "layered" and not book.portable:
        show_verdict(sheet, "verdict_again", plain='IFERROR([verdict],"There is no verdict.")')
    stale_flag(
        sheet,
        "the stages, Δσ, U, tEOP, A, the coupled curve, the verdict, the strength, the section"
        if kind == "layered"
        else "the coupled curve",
    )
    sheet.heading("Layers, from the top" if kind == "layered" else "The layer")
    if sourced:
        colour_key(sheet, contents["layers"])
    input_table(sheet, "layers", layer_entries, contents["layers"], size.layers)
    sheet.heading("The load" if kind == "single" else "Stages of loading")
    input_table(sheet, "loads", load_entries, contents["loads"], size.stages, "in_stage")
    sheet.heading("Options")
    book.scope["chart_corner"] = sheet.here(9)
    defaults = DEFAULTS | _SITE_DEFAULTS
    shown = {name: value for name, value in defaults.items() if not name.startswith(_NOT_IN[kind])}
    input_list(sheet, "options", option_entries, shown | contents["options"])
    if sourced:
        colour_sources(sheet, contents["layers"])
    if kind != "layered":
        options = book.inputs["options"]
        without_first = replace(options, row=options.row + 1, rows=options.rows - 1)
        book.name_range("shortcut_options", without_first)
    return sheet


def show_verdict(sheet: Sheet, key: str, live: str = "", plain: str = "") -> None:
    """A frozen verdict has no colour, which would outlast a change of the inputs."""
    looks = {"meets": style.GOOD, "provisional": style.WARNING, "fails": style.BAD}
    colours = [*((OPENINGS[x], look) for x, look in looks.items()), (ESTIMATED, style.WARNING)]
    sheet.status(key, "Verdict", live, plain, 4, () if sheet.book.portable else colours)


def lay_out_criteria(sheet: Sheet, contents: Contents) -> None:
    input_list(sheet, "question", entries(CRITERIA, _CRITERIA_ROWS), contents.get("question", {}))


def read_inputs(source: SavedWorkbook) -> tuple[Case, Floats]:
    """The design and the times of a filled-in template."""
    case = read_case(*(source.grid(name) for name in ("layers", "loads", "options")))
    times = read_times(source.columns("times", "days"), case.calendar).ravel()
    if np.isnan(times).all():
        raise InputError("the times column is empty; expected the days for which to calculate")
    return case, times[~np.isnan(times)]


def given(values: dict[str, Cells], *unless_zero: str) -> dict[str, Cells]:
    """The values that a user would have typed."""
    idle = {name for name in unless_zero if not values.get(name)} | {"_origin"}
    return {name: x for name, x in values.items() if x is not None and name not in idle}


def _typed(stage: Stage) -> dict[str, Cells]:
    idle = ["vacuum", "x", "y", "depth", "drawdown", "aquifer", "height"]
    if lift(stage) or stage.drawdown:
        idle.append("load")
    if stage.shape == "embankment":
        idle.remove("height")
    values = given(asdict(stage), *idle)
    if stage.shape == "wide" and not stage.depth:
        del values["shape"]
    return values


def site_rows(layers: Sequence[Layer], stages: Sequence[Stage]) -> Contents:
    return {
        "layers": [given(asdict(layer), "drained", "name", "provenance") for layer in layers],
        "loads": list(map(_typed, stages)),
    }


def read_contents(source: SavedWorkbook) -> Contents:
    case, times = read_inputs(source)

    options = given(option_values(case), "depth")
    for name, idle in {"drain_pattern": "none", "degree": "exact", **_SITE_DEFAULTS}.items():
        if options[name] == idle and name.startswith(_NOT_IN[source.kind]):
            del options[name]
    if source.kind != "layered":
        options.pop("ground_level", None)
    contents: Contents = {
        "title": source.title(),
        **site_rows(case.site.profile.layers, case.site.stages),
        "options": options,
        "times": times.tolist(),
    }
    if source.kind == "layered":
        *asked, _ = astuple(read_criteria(source.grid("question"), case.calendar))
        contents["section"] = asdict(read_section(source, case.calendar))
        contents["chart"] = asdict(read_wait_chart(source))
        contents["spread"] = table_rows(source, "spread", SPREAD) if source.has("spread") else []
        contents["question"] = given(
            dict(zip((f.name for f in CRITERIA.fields), asked, strict=True))
        )
    return contents
