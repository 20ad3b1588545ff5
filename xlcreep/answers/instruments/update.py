"""The design's soil and spreads again, as its instruments show them."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from xlcreep.answers.instruments.as_built import as_built
from xlcreep.answers.instruments.judging import fit_findings
from xlcreep.answers.instruments.site import Monitored
from xlcreep.inputs.instruments.settings import NO_PLATES
from xlcreep.methods.design.uncertainty import Spread
from xlcreep.methods.monitoring.site_fit.ground import Ground
from xlcreep.methods.monitoring.site_fit.unknowns import (
    KINDS,
    PC,
    SPREAD_OF,
    Unknown,
    Unknowns,
    share_of_pc,
)
from xlcreep.model.arrays import Floats
from xlcreep.model.errors import InputError
from xlcreep.model.findings import Finding, as_warning, for_want_of, of_severity
from xlcreep.model.limits import LIMITS
from xlcreep.model.profile import Profile
from xlcreep.model.provenance import Source, recorded, with_sources
from xlcreep.model.soil import Layer, estimated
from xlcreep.words.phrases import join

_FIGURES = 3  # of a value that is written
_TAUGHT = 0.7  # of its spread before: an estimate that is known no better is an estimate still
_WIDEST_COV = 1.5


class SoilChange(NamedTuple):
    """Of one number in the layer of this index."""

    layer: int
    parameter: str
    was: float
    now: float


class NewSpread(NamedTuple):
    """`was` is the cov with which the fit began."""

    spread: Spread
    was: float | None


@dataclass(frozen=True)
class Update:
    """From the `plates` of these names. `failed` holds what is to come at any that fail (m)."""

    layers: Sequence[Layer]
    changes: Sequence[SoilChange]
    spreads: Sequence[NewSpread]
    plates: Sequence[str]
    findings: Sequence[Finding]
    failed: Mapping[str, float]


def _failed(site: Monitored) -> dict[str, float]:
    """Whether or not they teach the design."""
    if not (limit := site.known.limit):
        return {}
    decided = {x.plate.name: x.decision.to_come for x in site.plates if x.decision}
    return {name: to_come for name, to_come in decided.items() if to_come > limit}


def _usable(site: Monitored) -> tuple[dict[str, Ground], list[Finding]]:
    """The plates that may teach the design, by name, and what there is to say of any."""
    assert site.grounds
    grounds, findings = {}, []
    for n, (plate, ground) in enumerate(
        zip(site.found.plates, site.grounds.of_plates, strict=True)
    ):
        if isinstance(ground, InputError):
            findings.append(for_want_of(ground, "plate_left_out", "it is left out").of(plate.name))
            continue
        doubts = [*as_built(plate, ground.station.site), *fit_findings(ground)]
        reasons = of_severity(doubts, "critical")
        reasons += [fault.finding for fault in site.forecasts(n).faults]
        if reasons:
            findings.append(as_warning(reasons[0]).after("it is left out").of(plate.name))
        else:
            grounds[plate.name] = ground
            findings += (x.of(plate.name) for x in doubts)
    return grounds, findings


def pooled(means: Floats, variances: Floats, before: Floats) -> Floats:
    """The spread over a site, from each plate's mean and variance (by plate and unknown).

    It is wider than `before` only where the plates themselves differ by more.

    >>> means, variances = np.array([[-0.3, -0.9], [0.3, 0.9]]), np.full((2, 2), 0.16)
    >>> pooled(means, variances, np.array([0.7, 0.7])).round(3).tolist()
    [0.5, 0.9]
    """
    between = means.std(axis=0)
    return np.minimum(np.sqrt(between**2 + variances.mean(axis=0)), np.maximum(before, between))


def _rounded(value: float) -> float:
    return float(f"{value:.{_FIGURES}g}")


def _changed(was: Layer, fitted: Layer, taught: set[str], how: str, origin: str) -> Layer:
    """`taught` are the kinds of multiplier that the readings have fixed."""
    values, sources, estimates = {}, {}, estimated(was)
    for kind, names in KINDS.items():
        for name in names:
            before, after = getattr(was, name), getattr(fitted, name)
            if before is None or _rounded(after) == _rounded(before):
                continue
            values[name] = _rounded(after)
            sources[name] = Source(values[name], "calibrated", f"it was {before:g}; {how}")
            if name in estimates and kind not in taught:
                basis = recorded(was.provenance)[name].basis
                sources[name] = Source(values[name], basis, f"it was {before:g}; hardly {how}")
    if "e0" in estimates and "compressibility" in taught and was.e0:
        sources["e0"] = Source(was.e0, "calibrated", "it is kept, and Cc is fitted with it")
    provenance = with_sources(was.provenance, origin, sources) if sources else was.provenance
    return replace(was, **values, provenance=provenance)  # type: ignore[arg-type]


def _cov(spread: float) -> float:
    return math.sqrt(math.expm1(spread**2))


def _spreads_on(unknown: Unknown, spread: float, profile: Profile) -> Iterator[NewSpread]:
    """A row for each parameter that the multiplier changed, in the layers that have it."""
    for name in (x for x in KINDS[unknown.kind] if x in SPREAD_OF):
        if not (layers := tuple(i for i in unknown.layers if getattr(profile.layers[i], name))):
            continue
        share = 1.0
        if unknown.kind == PC:
            share = float(np.mean([share_of_pc(profile, i, name) for i in layers]))
        if share > 0:
            now, was = (min(_cov(x) / share, _WIDEST_COV) for x in (spread, unknown.spread))
            yield NewSpread(Spread(name, max(round(now, 2), 0.01), layers, name), round(was, 2))


def _kept(spreads: Sequence[Spread], unknowns: Unknowns) -> Iterator[NewSpread]:
    """Those of the design on whatever was not fitted."""
    for spread in spreads:
        kind = SPREAD_OF.get(spread.parameter)
        fitted = {i for unknown in unknowns.each if unknown.kind == kind for i in unknown.layers}
        layers = tuple(i for i in spread.layers if i not in fitted)
        if layers or not spread.layers:
            yield NewSpread(replace(spread, layers=layers), None)


def update_of(site: Monitored, origin: str) -> Update:
    """To the mean of the plates' grounds. `origin` names the files."""
    assert site.grounds
    grounds, findings = _usable(site)
    if not grounds:
        raise InputError(join((x.words for x in findings[:10]), "\n") or NO_PLATES.words)
    unknowns = site.grounds.solver.unknowns
    means = np.array([ground.mean for ground in grounds.values()])
    variances = np.array([np.diag(ground.covariance) for ground in grounds.values()])
    spreads = pooled(means, variances, unknowns.spreads)
    fitted = unknowns.profile_of(means.mean(axis=0))
    taught: list[set[str]] = [set() for _ in fitted.layers]
    for unknown, spread in zip(unknowns.each, np.sqrt(variances.mean(axis=0)), strict=True):
        for i in unknown.layers if spread <= _TAUGHT * unknown.spread else ():
            taught[i].add(unknown.kind)
    how, designed = f"fitted to {len(grounds)} plate(s)", unknowns.profile.layers
    layers = [_changed(*x, how, origin) for x in zip(designed, fitted.layers, taught, strict=True)]
    changes = [
        SoilChange(i, name, getattr(was, name), getattr(now, name))
        for i, (was, now) in enumerate(zip(designed, layers, strict=True))
        for names in KINDS.values()
        for name in names
        if getattr(was, name) != getattr(now, name)
    ]
    by_weight = sorted(zip(unknowns.each, spreads, strict=True), key=lambda pair: -pair[0].weight)
    rows = list(_kept(site.known.spreads, unknowns))
    rows += (row for unknown, spread in by_weight for row in _spreads_on(unknown, spread, fitted))
    rows = sorted(rows[: LIMITS["spreads"]], key=lambda row: row.spread.layers)
    return Update(
        layers, changes, rows, list(grounds), [*site.of_the_survey, *findings], _failed(site)
    )
