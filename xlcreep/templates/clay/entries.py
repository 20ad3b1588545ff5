"""The inputs of a site as the templates offer them: their order, units, help and folds."""

from collections.abc import Mapping
from dataclasses import asdict, fields, replace

from xlcreep.cells.grid import Cells
from xlcreep.inputs.design_criteria import CRITERIA
from xlcreep.inputs.layers import LAYERS
from xlcreep.inputs.loads import LOADS
from xlcreep.inputs.options import OPTIONS
from xlcreep.model.profile import GAMMA_W
from xlcreep.model.site import Method, Site
from xlcreep.sheets.entry import Entry, entries

_SMALL = "0.00E+00"
_LAYER_COLUMNS = (
    ("name", "", ""),
    ("thickness", "m", ""),
    ("gamma", "kN/m³", "total unit weight"),
    ("e0", "", "initial void ratio"),
    ("Cc", "", "compression index"),
    ("Ce", "", "swelling index"),
    ("Ca", "", "creep index, per void ratio"),
    ("OCR", "", "or give POP or pc"),
    ("POP", "kPa", "pc − σ′0, in place of OCR"),
    ("pc", "kPa", "in place of OCR"),
    ("kv", "m/day", "vertical permeability", _SMALL),
    ("cv", "m²/day", "in place of kv", _SMALL),
    ("kh", "m/day", "horizontal; blank: as kv", _SMALL),
    ("ch", "m²/day", "in place of kh", _SMALL),
    ("su", "kPa", "undrained strength"),
    ("mv", "1/kPa", "for sand, in place of Cc", _SMALL),
    ("drained", "", "yes for sand"),
    ("head", "m", "if drained: above the water table"),
    ("Ck", "", "blank: k is constant"),
    ("sublayers", "", "blank: 0.5 m or less each"),
    ("sigma0", "kPa", "σ′0, if not from γ"),
    ("sigma0_base", "kPa", "blank: uniform"),
    ("su_ratio", "", "su/σ′ if NC; blank: 0.22"),
    ("su_exponent", "", "of OCR; blank: 0.8"),
    ("phi", "°", "if drained; blank: 30"),
    ("Eu", "kPa", "for immediate settlement"),
    ("isotache_a", "", "coupled only: for Ce,"),
    ("isotache_b", "", "for Cc,"),
    ("isotache_c", "", "and for Ca"),
)
_LAYER_FOLDS = {
    **{name: name for name in ("POP", "pc", "cv", "ch", "Ck", "sublayers")},
    "sand": "mv drained",
    "an artesian head": "head",
    "initial stresses": "sigma0 sigma0_base",
    "more on strength": "su_ratio su_exponent phi Eu",
    "isotaches": "isotache_a isotache_b isotache_c",
}
_LOAD_COLUMNS = (
    ("start", "days", "when placing begins"),
    ("ramp", "days", "time to place"),
    ("load", "kPa", "increment; − unloads"),
    ("height", "m", "of fill, in place of load"),
    ("level", "m", "or its top, once placed"),
    ("gamma", "kN/m³", "unit weight of that fill"),
    ("gamma_sat", "kN/m³", "blank: as gamma"),
    ("shape", "", "blank: wide"),
    ("width", "m", "of the top; blank: up the slopes"),
    ("slope", "", "horizontal to 1 vertical"),
    ("vacuum", "kPa", "increment of suction"),
    ("length", "m", "of a rectangle"),
    ("slope_left", "", "blank: as slope"),
    ("slope_right", "", "blank: as slope"),
    ("x", "m", "centre of the top"),
    ("y", "m", "along the section"),
    ("depth", "m", "founding depth"),
    ("drawdown", "m", "fall of head; − rises"),
    ("aquifer", "", "blank: the water table"),
)
_LOAD_FOLDS = {
    "fill to a level or under water": "level gamma_sat",
    "vacuum": "vacuum",
    "a load's shape and place": "length slope_left slope_right x y depth",
    "dewatering": "drawdown aquifer",
}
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
    ("alpha", "", "w = α·U^β. Feng et al. take 1."),
    ("beta", "", "Yin and Feng 2017 take 0, and Feng et al. 1."),
    ("t0", "days", "Duration of a load step in the oedometer."),
    ("degree", "", "U by the exact series, or the lecture's fitted formula."),
    ("ramp", "", "The exact ramp (Olson), or Terzaghi's half-time rule."),
    ("oc_creep", "", "Whether Hypothesis A lets overconsolidated soil creep."),
    ("start_date", "", "The date of day 0, if times are given as dates."),
    ("date_order", "", "Of dates typed as text, such as 03/04/2025."),
    ("drain_pattern", "", "none turns the drains off."),
    ("drain_spacing", "m", "Centre to centre."),
    ("drain_radius", "m", "Of a round drain, in place of a band's size."),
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
_OPTION_FOLDS = {
    "levels and the weight of water": "ground_level water_level gamma_w",
    "dates": "start_date date_order",
    "another point, or large strain": "x y distribution strain",
    "the settings of the hand method": "alpha beta t0 degree ramp oc_creep",
    "more on the drains and vacuum": "drain_radius drain_capacity drain_from drain_to vacuum_at",
}
OPTION_UNITS = {name: unit for name, unit, _ in _OPTION_ROWS}
_CRITERIA_ROWS = (
    ("opening", "days", "Service starts."),
    ("end", "days", "Service ends."),
    ("limit", "m", "Allowed settlement in service."),
    ("method", "", "EVP, the coupled solution, decides. B or A adds a check."),
    ("from_x", "m", "Where the limit applies. Blank: the top of the loads that stay."),
    ("to_x", "m", ""),
    ("slope_limit", "", "Optional. Allowed change of slope: 0.005 or 0.5% for 1 in 200."),
    ("safety", "", "Least factor of safety at any time. Blank: 1.3."),
    ("target_settlement", "m", "When is this reached?"),
    ("target_degree", "", "And this degree of consolidation? A fraction."),
)
_CRITERIA_FOLDS = {
    "more limits and questions": "from_x to_x slope_limit safety target_settlement target_degree"
}
CRITERIA_ENTRIES = entries(CRITERIA, _CRITERIA_ROWS, _CRITERIA_FOLDS)
_SHAPED = ("x", "y", "distribution", "strain", "vacuum_at")
SITE_DEFAULTS = {field.name: field.default for field in fields(Site) if field.name in _SHAPED}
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


def is_offered(kind: str, name: str) -> bool:
    return not name.startswith(_NOT_IN[kind]) and (name != "su" or kind == "layered")


def _with_its_default(entry: Entry) -> Entry:
    default = (DEFAULTS | SITE_DEFAULTS).get(entry.field.name)
    if default is None or not entry.fold:
        return entry
    unit = "" if entry.field.kind == "time" or not default else entry.unit
    said = default if isinstance(default, str) else f"{default:g} {unit}".strip()
    return replace(entry, help=f"{entry.help} Blank: {said}.")


def site_entries(kind: str) -> list[list[Entry]]:
    """The entries that a template has for its layers, its loads and its options."""
    loads = _LOAD_COLUMNS if kind == "layered" else _LOAD_COLUMNS[:3]
    layers, stages, options = (
        entries(known, (row for row in rows if is_offered(kind, row[0])), folds)
        for known, rows, folds in (
            (LAYERS, _LAYER_COLUMNS, _LAYER_FOLDS),
            (LOADS, loads, _LOAD_FOLDS),
            (OPTIONS, _OPTION_ROWS, _OPTION_FOLDS),
        )
    )
    return [layers, stages, list(map(_with_its_default, options))]


def options_shown(listed: list[Entry], given: Mapping[str, Cells]) -> dict[str, Cells]:
    """A usual option shows its default. A folded one is blank until it differs from that."""
    defaults, shown = DEFAULTS | SITE_DEFAULTS, dict(given)
    for entry in listed:
        name = entry.field.name
        if name in defaults and not entry.fold:
            shown.setdefault(name, defaults[name])
        elif name in defaults and shown.get(name) == defaults[name]:
            del shown[name]
    return shown
