"""The inputs of a site that each template offers, and how it shows their defaults."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from xlcreep.cells.grid import Cells
from xlcreep.inputs.options import GROUND, METHOD, OPTIONS, SITE
from xlcreep.model.fields import Field
from xlcreep.words.phrases import Words, say

# Of the options that are always in force; those of the drains wait for a spacing.
DEFAULTS = {x.name: x.default for x in (*GROUND, *SITE, *METHOD) if not x.for_strength}


def _with_its_default(field: Field) -> Field:
    """A folded option is left blank, so its help says what that means."""
    default = DEFAULTS.get(field.name)
    if default is None or not field.fold:
        return field
    said: Words = str(default)
    if isinstance(default, float):
        said = field.measure.of(default) if default and field.kind != "time" else f"{default:g}"
    return replace(field, help=say("{} Blank: {}.", field.help, said))


def offered_options(kind: str) -> list[Field]:
    return list(map(_with_its_default, OPTIONS.offered(kind)))


def options_shown(listed: Sequence[Field], given: Mapping[str, Cells]) -> dict[str, Cells]:
    """A usual option shows its default. A folded one is blank until it differs from that."""
    shown = dict(given)
    for field in (x for x in listed if x.name in DEFAULTS):
        if not field.fold:
            shown.setdefault(field.name, field.default)
        elif shown.get(field.name) == field.default:
            del shown[field.name]
    return shown
