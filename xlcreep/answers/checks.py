"""A verdict is a list of checks, and `meets` is earned.

Every check must have passed, be not needed or be accepted, and no critical finding may be open.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias, get_args

from xlcreep.model.findings import Acceptance, Acceptances, Finding, note, of_severity, warning
from xlcreep.words.phrases import Words, join, say
from xlcreep.words.quantities import Quantity

Result: TypeAlias = Literal["meets", "fails", "provisional"]
Outcome: TypeAlias = Literal["failed", "not checked", "accepted", "passed", "not needed"]
_WORST_FIRST = get_args(Outcome)
# Each check, and why a job that does not raise it has no need of it.
NOT_NEEDED = {
    "settlement": "no limit is given",
    "slope": "no limit is given",
    "stability": "no load has an edge",
    "uplift": "no fill is lighter than water",
    "assets": "none is named",
    "instruments": "no readings are given",
}


@dataclass(frozen=True)
class Check:
    """`causes` are the codes of the critical findings that say why it is not checked."""

    name: str
    result: Outcome
    why: Words
    value: Quantity | None = None
    limit: Quantity | None = None
    causes: tuple[str, ...] = ()
    used: float = 0.0  # the share of its limit, by which the worst of a route's is chosen


def ran(name: str, reason: Finding, value: Quantity | None, limit: Quantity | None) -> Check:
    """From a limit that is met or broken."""
    result: Outcome = "passed" if reason.severity == "passed" else "failed"
    return Check(name, result, reason.words, value, limit, used=reason.size or 0.0)


def not_checked(
    name: str,
    *causes: Finding,
    value: Quantity | None = None,
    limit: Quantity | None = None,
    used: float = 0.0,
) -> Check:
    why, codes = join((x.what for x in causes), "; "), tuple(x.code for x in causes)
    return Check(name, "not checked", why, value, limit, codes, used)


def listed(raised: Iterable[Check]) -> list[Check]:
    """Every check in order: the worst that was raised of each name, or else as not needed."""
    by_name = {name: Check(name, "not needed", why) for name, why in NOT_NEEDED.items()}
    best_first = sorted(raised, key=lambda x: (-_WORST_FIRST.index(x.result), x.used))
    return list((by_name | {check.name: check for check in best_first}).values())


def signed_checks(checks: Iterable[Check], accepted: Acceptances) -> list[Check]:
    """One that did not run is accepted by its own name, or by the codes of all its causes."""
    reasons = dict(accepted)

    def signed(check: Check) -> Check:
        names = (check.name,) if check.name in reasons else check.causes
        if check.result != "not checked" or not names or not reasons.keys() >= set(names):
            return check
        why = say("{} ({})", reasons[names[0]], check.why)
        return replace(check, result="accepted", why=why)

    return list(map(signed, checks))


def signed_findings(
    findings: Iterable[Finding], checks: Iterable[Check], accepted: Acceptances
) -> list[Finding]:
    """Those that the engineer has signed for are only notes, which give the reason."""
    reasons = dict(accepted)
    for check in (x for x in checks if x.result == "accepted" and x.name in reasons):
        reasons = dict.fromkeys(check.causes, reasons[check.name]) | reasons
    return [
        replace(x, severity="note", cure=say("accepted: {}", reasons[x.code]))
        if x.code in reasons
        else x
        for x in findings
    ]


def in_force(
    accepted: Acceptances, checks: Sequence[Check], findings: Iterable[Finding]
) -> list[Acceptance]:
    """The acceptances that cover something."""
    covered = {x.name for x in checks if x.result == "accepted"} | {x.code for x in findings}
    return [each for each in accepted if each.name in covered]


def idle_acceptances(
    accepted: Acceptances, checks: Sequence[Check], findings: Iterable[Finding]
) -> Iterator[Finding]:
    results, used = {x.name: x.result for x in checks}, in_force(accepted, checks, findings)
    for name in (each.name for each in accepted if each not in used):
        if results.get(name) == "failed":
            yield warning("accept_refused", f"{name} has failed, so it cannot be accepted")
        elif name in results:
            yield note("accept_idle", f"accept {name} does nothing: that check is {results[name]}")
        else:
            what = f"accept {name} does nothing: no check or finding has that name"
            yield warning("accept_unknown", what)


def result_of(checks: Iterable[Check], findings: Iterable[Finding]) -> Result:
    """The one rule. Both have been signed."""
    results = {check.result for check in checks}
    if "failed" in results:
        return "fails"
    is_open = "not checked" in results or of_severity(findings, "critical")
    return "provisional" if is_open else "meets"


def still_open(checks: Iterable[Check], findings: Iterable[Finding]) -> list[str]:
    """The names that `accept` would take."""
    unchecked = [check for check in checks if check.result == "not checked"]
    causes = {code for check in unchecked for code in check.causes}
    codes = [x.code for x in of_severity(findings, "critical") if x.code not in causes]
    return list(dict.fromkeys([*(check.name for check in unchecked), *codes]))
