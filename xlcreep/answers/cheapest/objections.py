"""What rules a plan out however little it settles: fill that floats, or stone that is not held."""

from collections.abc import Callable

from xlcreep.answers.route import as_a_design
from xlcreep.answers.uplift import Uplift
from xlcreep.inputs.case import Case
from xlcreep.methods.checks.site import treatment_findings
from xlcreep.methods.design.earthwork import Earthwork
from xlcreep.model.errors import InputError, attempt
from xlcreep.model.findings import Finding, of_severity
from xlcreep.model.plan import Plan


class Objections:
    """At one chainage. They only spare a search its work: the verdict checks them all again."""

    def __init__(self, case: Case, work: Earthwork, thickness_of: Callable[[Plan], float]) -> None:
        self._case, self._work, self._thickness_of = case, work, thickness_of
        self._by_sizes: dict[tuple[object, ...], list[Finding]] = {}
        self._stays_down = 0.0  # m: the thickest light fill that has been found to

    def _found(self, plan: Plan) -> list[Finding]:
        case, asked = as_a_design(self._case, self._work.with_plan(plan), self._thickness_of(plan))
        found = list(treatment_findings(case.site))
        if plan.light_fill > self._stays_down:
            uplift = Uplift(case, asked)
            found += [*uplift.findings, *uplift.reasons]
        accepted = {each.name for each in asked.accepted}
        found = [x for x in of_severity(found, "failed", "critical") if x.code not in accepted]
        if not found:
            self._stays_down = max(self._stays_down, plan.light_fill)
        return found

    def to(self, plan: Plan) -> list[Finding]:
        if not (plan.has_columns or plan.replace_depth or plan.light_fill):
            return []
        sizes = plan.column_spacing, plan.column_depth, plan.replace_depth, plan.light_fill
        key = (plan.columns, *sizes)
        if key not in self._by_sizes:
            found = attempt(self._found, plan)
            self._by_sizes[key] = [] if isinstance(found, InputError) else found  # a trial says why
        return self._by_sizes[key]

    @property
    def first(self) -> Finding | None:
        return next((found[0] for found in self._by_sizes.values() if found), None)
