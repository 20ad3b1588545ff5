"""A report's record of the inputs that it was calculated from, in words and with their units."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import replace

from xlcreep.answers import working
from xlcreep.answers.estimates import sourced
from xlcreep.cells.grid import Cells
from xlcreep.inputs.case import Case
from xlcreep.inputs.options import OPTIONS
from xlcreep.model.drains import Drains
from xlcreep.model.loading import Stage
from xlcreep.model.site import Site
from xlcreep.model.soil import ISOTACHES
from xlcreep.reports.document import Section, Table
from xlcreep.sheets.entry import Entry
from xlcreep.templates.clay.entries import OPTION_UNITS, site_entries
from xlcreep.templates.clay.inputs import site_rows
from xlcreep.templates.sources import SHADES

# Where a name with its underscores taken out is not yet words.
_WORDS = {
    "gamma": "Unit weight γ", "e0": "Initial void ratio e0", "Cc": "Compression index Cc",
    "Ce": "Swelling index Ce", "Ca": "Creep index Ca", "OCR": "Overconsolidation ratio",
    "POP": "Preoverburden pressure", "pc": "Preconsolidation pressure pc",
    "kv": "Vertical permeability kv", "kh": "Horizontal permeability kh",
    "cv": "Vertical coefficient cv", "ch": "Horizontal coefficient ch",
    "Ck": "Permeability index Ck", "sigma0": "Initial stress σ′0",
    "sigma0_base": "Initial stress at the base", "mv": "Compressibility mv",
    "drained": "Free-draining", "top": "Depth of the top", "drainage": "Faces that drain",
    "top_stress": "Overburden on the first layer", "distribution": "Spread of stress",
    "depth": "Depth of the point", "smear_ratio": "Smear ratio kh/ks",
    "head": "Head above the water table", "Eu": "Undrained modulus Eu", "phi": "Friction φ",
    "su": "Undrained strength su", "su_ratio": "Strength ratio S", "su_exponent": "Its exponent m",
}  # fmt: skip
_WORDS |= {field.name: field.words for field in OPTIONS.fields if field.words}
_LATER = {"head": "head (m)", "Eu": "Eu (kPa)", "su": "su (kPa)", "phi": "phi (°)"}
_LATER |= {"su_ratio": "su_ratio", "su_exponent": "su_exponent"}
_SHAPED_ONLY = ("x", "y", "distribution")


def _in_words(head: str) -> str:
    name, space, unit = head.partition(" ")
    return f"{_WORDS.get(name) or name.replace('_', ' ').capitalize()}{space}{unit}"


def _pair(label: str, value: Cells) -> tuple[str, Cells]:
    if isinstance(value, dt.date):
        return label.removesuffix(" (days)"), str(value).removesuffix(" 00:00:00")
    return label, value


def as_read(section: Section, heading: str, listed: Sequence[Entry], contents: Cells) -> None:
    """A template's list of values, or table of rows, in the template's own units."""
    if not contents:
        return
    section.heading(heading)
    if isinstance(contents, Mapping):
        given = [x for x in listed if x.shown(contents) is not None]
        section.pairs([_pair(x.label, x.shown(contents)) for x in given])
    else:
        section.listing({x.head: [x.shown(row) for row in contents] for x in listed})


def _shade_sources(section: Section, site: Site, parameters: Mapping[str, str]) -> None:
    """In the table of layers, which is the section's last part. `parameters` are by label."""
    table, shades = section.parts[-1], {(x.layer, x.parameter): x.source for x in sourced(site)}
    if not (shades and isinstance(table, Table)):
        return
    rows = []
    for row in table.rows:
        name = parameters[row[0].text]
        rows.append(
            [replace(x, shade=SHADES.get(shades.get((j, name), ""), "")) for j, x in enumerate(row)]
        )
    section.parts[-1] = replace(table, rows=rows)
    calibrated = " Purple is calibrated on instruments." * ("calibrated" in shades.values())
    section.text(
        f"Green is measured.{calibrated} Blue (correlated) and orange (assumed) are estimates."
    )


def add_layers(section: Section, heading: str, site: Site) -> None:
    section.heading(heading)
    layers = working.layer_columns(site)
    layers |= {name: [getattr(x, name) for x in site.profile.layers] for name in ISOTACHES}
    layers |= {
        head: [getattr(x, name) for x in site.profile.layers] for name, head in _LATER.items()
    }
    numbers, names = layers.pop("layer"), layers.pop("name")
    header = ["Layer", *(f"{n}: {x}" if x else str(n) for n, x in zip(numbers, names, strict=True))]
    section.by_row(header, [[_in_words(head), *values] for head, values in layers.items()])
    _shade_sources(section, site, {_in_words(head): head.partition(" ")[0] for head in layers})


def add_design(section: Section, case: Case) -> None:
    site = case.site
    add_layers(section, "Layers, from the top", site)
    _stages(section, site.stages)
    section.heading("Options in force")
    values = working.option_values(case)
    idle = [] if any(x.shape != "wide" for x in site.stages) else [*_SHAPED_ONLY]
    idle += [] if any(x.vacuum for x in site.stages) else ["vacuum_at"]
    given = [
        f.name for f in OPTIONS.fields if values.get(f.name) is not None and f.name not in idle
    ]
    units = {name: f" ({unit})" if (unit := OPTION_UNITS.get(name, "m")) else "" for name in given}
    section.pairs([(_in_words(name + units[name]), values[name]) for name in given])
    _drains(section, site.drains)


def add_loading(section: Section, stages: Sequence[Stage], drains: Drains | None) -> None:
    """The same where there are no layers."""
    _stages(section, stages)
    _drains(section, drains)


def _stages(section: Section, stages: Sequence[Stage]) -> None:
    if rows := site_rows((), stages)["loads"]:
        section.heading("Stages of loading")
        table = {x.head: [x.shown(row) for row in rows] for x in site_entries("layered")[1]}
        section.listing({"stage": range(1, len(rows) + 1), **table})


def _drains(section: Section, drains: Drains | None) -> None:
    if drains:
        section.heading("Drain factors")
        section.pairs(working.drain_rows(drains))
