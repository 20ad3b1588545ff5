"""What there is to say of a site and its settlement, whatever is asked of it."""

from xlcreep.inputs.case import Case
from xlcreep.methods.checks import shortcut_findings, site_findings
from xlcreep.methods.comparison import Comparison
from xlcreep.methods.service import creep_allowance
from xlcreep.model.findings import Finding, warnings

LEAST_MOVEMENT = 5e-4  # m: less than this is printed as nothing


def input_findings(case: Case) -> list[Finding]:
    return [*warnings(case.warnings), *map(case.as_typed, site_findings(case.site, case.method))]


def hand_findings(case: Case) -> list[Finding]:
    return list(map(case.as_typed, shortcut_findings(case.site, case.method)))


def returning_creep(creep: float) -> str:
    return (
        "after so large an unloading, laboratory tests show creep that the model does not have: "
        f"allow about {float(f'{1000 * creep:.2g}'):g} mm more"
    )


def creep_findings(case: Case, found: Comparison) -> list[Finding]:
    """The allowance under the site's own point, where there is no verdict to weigh it."""
    if not found.has_coupled:
        return []
    creep = creep_allowance(case.site, case.method, float(found.t.max()))
    return [Finding(returning_creep(creep))] if creep >= LEAST_MOVEMENT else []
