"""Settlement of soft ground, creep included. Units are m, kPa, kN/m³ and days.

The names here are the Python API; the Excel formulas are in `xlcreep.udfs`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from xlcreep._version import __version__

if TYPE_CHECKING:
    from xlcreep.methods.checks.site import check
    from xlcreep.methods.settlement.coupled.solution import coupled
    from xlcreep.methods.settlement.simplified.solution import hypothesis_a, hypothesis_b
    from xlcreep.model.errors import InputError
    from xlcreep.model.loading import Stage
    from xlcreep.model.profile import Profile
    from xlcreep.model.site import Method, Site
    from xlcreep.model.soil import Layer
    from xlcreep.model.treatments.columns import Columns
    from xlcreep.model.treatments.digging import Replacement
    from xlcreep.model.treatments.drains import Drains

__all__ = [
    "Columns",
    "Drains",
    "InputError",
    "Layer",
    "Method",
    "Profile",
    "Replacement",
    "Site",
    "Stage",
    "__version__",
    "check",
    "coupled",
    "hypothesis_a",
    "hypothesis_b",
]
# Each is loaded when it is first used, so that the command can start without scipy.
_MODULES = {
    "check": "methods.checks.site",
    "coupled": "methods.settlement.coupled.solution",
    **dict.fromkeys(("hypothesis_a", "hypothesis_b"), "methods.settlement.simplified.solution"),
    "Drains": "model.treatments.drains",
    "Columns": "model.treatments.columns",
    "Replacement": "model.treatments.digging",
    "InputError": "model.errors",
    "Stage": "model.loading",
    "Profile": "model.profile",
    **dict.fromkeys(("Method", "Site"), "model.site"),
    "Layer": "model.soil",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'xlcreep' has no attribute {name!r}")
    return getattr(import_module(f"xlcreep.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
