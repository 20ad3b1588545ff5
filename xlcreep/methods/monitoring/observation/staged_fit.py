"""Celma's model fitted to a whole record: his iteration, refined on Olson's full series.

The paper keeps only the series' first term, which is poor just after each stage. Least squares on
the full series removes that bias and gives standard errors. The first term alone and flow to drains
are tried as well, and whichever fits the readings best is kept.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import fdtrc

from xlcreep.methods.monitoring.observation import celma
from xlcreep.methods.monitoring.observation.asaoka import asaoka, below_measured
from xlcreep.methods.monitoring.observation.staged_model import FLOWS, Flow, Model
from xlcreep.methods.numerics.fitting import covariance, descend_together
from xlcreep.model.arrays import Flags, Floats
from xlcreep.model.errors import InputError
from xlcreep.model.findings import Finding, warning
from xlcreep.model.loading import Stage
from xlcreep.model.memory import remembered
from xlcreep.model.record import Record
from xlcreep.words.phrases import say

_TAIL_READINGS = 4
_TAIL_CHANCE = 1e-3  # that scatter alone would improve the fit as much as the tail does
_TAIL_SLOWER = 3  # a tail is at least this much slower than the last stage
_TAIL_SEEN = 0.3  # λ·duration of the tail, below which it is still straight and has no total
_EVIDENCE = 6  # twice the log-likelihood by which an unexpected kind of fit must fit better
_AGREE = 0.1  # share of the final settlement by which the refinement may move it unremarked
_MOST_VERTICAL = 0.3  # share of λ where there is radial flow; more is the vertical series
_TRIFLE = 2e-3  # share of the settlement under which a tail or an offset is not worth a word
_RIDGE = 1e-9  # keeps a term that is all zeros, or like another, from stopping the solve
_EXACT = 1e-6  # scatter below this share of the settlement is rounding


@dataclass(frozen=True)
class CurveFit:
    model: Model
    shape: Floats
    sizes: Floats
    residuals: Floats

    @property
    def misfit(self) -> float:
        return float(self.residuals @ self.residuals)

    def curve(self, t: Floats) -> Floats:
        return self.model.terms(self.shape, t) @ self.sizes


def _sizes(model: Model, terms: Floats, s: Floats) -> Floats:
    """By linear least squares, for each shape's terms."""

    def solved(terms: Floats) -> Floats:
        count = terms.shape[2]
        ridge = np.broadcast_to(_RIDGE * np.eye(count), (len(terms), count, count))
        q, r = np.linalg.qr(np.concatenate([terms, ridge], axis=1))
        return np.linalg.solve(r, (s @ q[:, : len(s)])[:, :, None])[:, :, 0]

    sizes = solved(terms)
    if len(model.stages) > 1 and (lifts := sizes[:, 1] < 0).any():
        # A load cannot lift the ground elastically.
        sizes[lifts] = solved(terms[lifts] * (np.arange(terms.shape[2]) != 1))
    return sizes


def _fits(model: Model, starts: Sequence[Floats], record: Record) -> list[CurveFit]:
    """Search over the shape alone, from each start; the sizes follow from it."""
    span, size = np.ptp(record.t), len(starts[0])

    def solved(shapes: Floats) -> tuple[Floats, Floats]:
        terms = model.terms(shapes, record.t)
        sizes = _sizes(model, terms, record.s)
        return sizes, record.s - np.einsum("bnk,bk->bn", terms, sizes)

    low, high = np.full(size, math.log(0.01 / span)), np.full(size, math.log(1e4 / span))
    steps = np.ones(size)
    if model.tail:
        low[-1], high[-1], steps[-1] = model.stages[-1].start, record.t[-_TAIL_READINGS], span / 10
    shapes = descend_together(
        lambda x: solved(x)[1] / np.ptp(record.s), np.array(starts), low, high, steps
    )
    return [CurveFit(model, *own) for own in zip(shapes, *solved(shapes), strict=True)]


def _with_both_flows(radial: CurveFit, record: Record) -> CurveFit:
    """The best mix of vertical with radial flow."""
    tried = [radial]

    def misfit(root: float) -> float:
        tried.extend(_fits(replace(radial.model, flow=Flow(root**2)), [tried[-1].shape], record))
        return tried[-1].misfit

    minimize_scalar(misfit, bounds=(0, math.sqrt(_MOST_VERTICAL)), options={"xatol": 1e-2})
    return min(tried[1:], key=lambda fit: fit.misfit)


def _best(fits: list[CurveFit], record: Record, drains: bool) -> CurveFit:
    """The closest fit, with the doubt going to the kind of flow that the site should have.

    It also goes against a creep tail that starts within 1/λ of the last fill: such a tail can
    fit as well as a later one, by taking over part of the consolidation.
    """
    count = len(record.t)

    def score(fit: CurveFit) -> float:
        last = fit.model.stages[-1]
        odd_flow = drains != (fit.model.flow.vertical < 1)
        early_tail = fit.model.tail and bool(
            fit.shape[-1] < last.start + last.ramp + 1 / fit.model.rates(fit.shape)[-1]
        )
        doubt = _EVIDENCE * sum([odd_flow, early_tail])
        return count * math.log(fit.misfit + _rounding(record)) + doubt

    return min(fits, key=score)


def _rounding(record: Record) -> float:
    return len(record.t) * (_EXACT * float(np.ptp(record.s))) ** 2


def _errors(fit: CurveFit, t: Floats) -> dict[str, Floats]:
    """Standard errors of every quantity, by linearising about the fit."""
    model, split = fit.model, len(fit.shape)
    x = np.concatenate([fit.shape, fit.sizes])
    values = model.quantities(fit.shape, fit.sizes)

    nudged = x + 1e-5 * np.vstack([np.eye(len(x)), -np.eye(len(x))])
    curves = np.einsum("bnk,bk->bn", model.terms(nudged[:, :split], t), nudged[:, split:])
    derived = [
        np.concatenate(list(model.quantities(y[:split], y[split:]).values())) for y in nudged
    ]
    outputs = np.column_stack([curves, derived])
    slopes = (outputs[: len(x)] - outputs[len(x) :]).T / 2e-5
    spread, of_values = covariance(slopes[: len(t)], fit.residuals), slopes[len(t) :]
    errors = np.sqrt(np.maximum(np.einsum("ij,jk,ik->i", of_values, spread, of_values), 0))
    ends = np.cumsum([len(value) for value in values.values()])
    return dict(zip(values, np.split(errors, ends[:-1]), strict=True))


def _with_tail(plain: CurveFit, record: Record, last: Flags, drains: bool) -> CurveFit | None:
    """The fit with a creep tail, if the readings call for one."""
    freedom = len(record.t) - len(plain.shape) - len(plain.sizes) - 3
    rounding = _rounding(record)
    if last.sum() < 2 * _TAIL_READINGS or freedom < 2 or plain.misfit < rounding:
        return None
    t = record.t[last]
    starts = []
    for start in np.quantile(t[:-_TAIL_READINGS], [0.0, 0.3, 0.6, 0.9]):
        starts.append(np.append(plain.shape, [-math.log(t[-1] - start), start]))
        starts[-1][-3] += 0.2  # a tail that is left out slows the last stage's apparent rate
    flows = dict.fromkeys([*FLOWS, plain.model.flow])
    fits = [
        x
        for flow in flows
        for x in _fits(replace(plain.model, tail=True, flow=flow), starts, record)
    ]
    fits = [
        f
        for f in fits
        if f.sizes[-1] > _TRIFLE * np.ptp(record.s)
        and f.sizes[-2] > 0
        and f.shape[-2] < f.shape[-3] - math.log(_TAIL_SLOWER)
    ]
    if not fits:
        return None
    best = _best(fits, record, drains)
    # Only the last stage can show a tail; elsewhere it would just be mending some other misfit.
    better = plain.residuals**2 - best.residuals**2
    gain = min(better.sum(), better[last].sum()) / 3 / (max(best.misfit, rounding) / freedom)
    return best if gain > 0 and fdtrc(3, freedom, gain) < _TAIL_CHANCE else None


@dataclass(frozen=True)
class StagedFit:
    """`values` and `errors` share their keys with `Model.quantities`; NaN is not determined.

    `paper` is the unrefined iteration, where it succeeds.
    """

    stages: Sequence[Stage]
    values: dict[str, Floats]
    errors: dict[str, Floats]
    paper: celma.Iteration | None
    fit: CurveFit
    warnings: list[Finding]

    def curve(self, t: Floats) -> Floats:
        """The fitted readings, offset included; NaN before the first stage."""
        return np.where(t > self.stages[0].start, self.fit.curve(t), np.nan)

    @property
    def scatter(self) -> float:
        return math.sqrt(self.fit.misfit / len(self.fit.residuals))


def _iterate(record: Record, stages: Sequence[Stage], end: float) -> celma.Iteration | None:
    try:
        return celma.iterate(Record(record.t[record.t <= end], record.s[record.t <= end]), stages)
    except InputError:
        return None


def _latest_rate(record: Record, periods: Sequence[Flags]) -> tuple[float, int]:
    """Asaoka's λ and the stage that gives it: the last, or if that is young the one before."""
    last = len(periods) - 1

    def rate(stage: int) -> tuple[float, int]:
        resting = record.only(periods[stage])
        return asaoka(resting, float(resting.t[0])).rate, stage

    try:
        return rate(last)
    except InputError as refusal:
        if last and periods[last].sum() < periods[last - 1].sum() / 2:
            with suppress(InputError):
                return rate(last - 1)
        raise refusal


@remembered(16)
def fit_stages(record: Record, stages: tuple[Stage, ...], drains: bool) -> StagedFit:
    periods = celma.rest_periods(record, stages)
    paper = _iterate(record, stages, math.inf)
    borrowed = np.array([period.sum() < 3 for period in periods])
    guess, slowing = _latest_rate(record, periods)
    borrowed[slowing + 1 :] = True
    # A zero read before the fill came says nothing of an offset that the fill itself caused. With
    # one stage the elastic part cannot be told from the offset, so the ramp is left out too.
    used = periods[0] if len(stages) == 1 else record.t > stages[0].start
    readings = Record(record.t[used], record.s[used])
    guesses = [np.full(len(stages), guess), *([paper.rate] if paper else [])]
    starts = [np.log(rates[~borrowed]) for rates in guesses]
    fits = [x for flow in FLOWS for x in _fits(Model(stages, borrowed, flow), starts, readings)]
    fit = _best(fits, readings, drains)
    if drains or fit.model.flow.vertical < 1:
        radial = min((f for f in fits if not f.model.flow.vertical), key=lambda f: f.misfit)
        fit = _best([fit, _with_both_flows(radial, readings)], readings, drains)
    if not borrowed[-1]:
        fit = _with_tail(fit, readings, periods[-1][used], drains) or fit
    values, errors = fit.model.quantities(fit.shape, fit.sizes), _errors(fit, readings.t)
    if fit.model.tail:
        paper = _iterate(record, stages, float(values["creep_start"][0])) or paper
    notes, final = _judge(record, fit, values, errors), values["final"][-1]
    if paper and abs(paper.final[-1] - final) > _AGREE * abs(final):
        notes.append(
            warning(
                "far_from_the_paper",
                say(
                    "the refined final settlement ({:.4g}) is far from the paper's iteration "
                    "({:.4g})",
                    record.measure.of(final),
                    record.measure.of(paper.final[-1]),
                ),
            )
        )
    return StagedFit(stages, values, errors, paper, fit, notes)


def _missed_the_start(record: Record, first: Stage) -> bool:
    """Whether fill was there at the first reading.

    If not, a negative offset only shows that soft ground settles least under its first load.
    """
    return bool(record.t[0] > first.start or (record.t[0] == first.start and not first.ramp))


def _numbered(stages: Flags) -> str:
    return " and ".join(map(str, np.flatnonzero(stages) + 1))


def _judge(
    record: Record, fit: CurveFit, values: dict[str, Floats], errors: dict[str, Floats]
) -> list[Finding]:
    """Warnings; and whatever the readings cannot give is blanked in `values` and `errors`."""
    model, notes, unknown = fit.model, [], []
    if errors["final"][-1] > 0.5 * abs(values["final"][-1] - values["offset"][0]):
        raise InputError(
            "the readings do not fix the last stage's final settlement", expected="a longer record"
        )
    notes += below_measured("Celma's final settlement without creep", values["final"][-1], record)
    if (
        model.tail
        and values["creep_rate"][0] * (record.t[-1] - values["creep_start"][0]) < _TAIL_SEEN
    ):
        notes.append(
            warning(
                "tail_not_slowing", "the creep tail is not yet slowing down, so it has no total"
            )
        )
        unknown += ["creep", "total", "creep_rate"]
    elif model.tail:
        notes += below_measured("the total with creep", values["total"][0], record)
    if len(model.stages) == 1:
        notes.append(
            warning(
                "offset_unknown",
                "with one stage the offset cannot be told from the elastic settlement",
            )
        )
        unknown += ["offset", "elastic"]
    elif _missed_the_start(record, model.stages[0]) and (
        values["offset"][0] < -3 * errors["offset"][0] - _TRIFLE * np.ptp(record.s)
    ):
        notes.append(
            warning(
                "offset_negative",
                "the offset comes out negative: the plate was zeroed late, or the stages do not "
                "fit",
            )
        )
    vague = ~model.borrowed & (errors["rate"] > 0.5 * values["rate"])
    if borrowed := _numbered(model.borrowed):
        what = f"with few readings, stage {borrowed} borrowed another stage's λ"
        notes.append(warning("rate_borrowed", what))
    if loose := _numbered(vague):
        notes.append(warning("rate_loose", f"the readings hardly fix the λ of stage {loose}"))
    for name in unknown:
        values[name] = errors[name] = np.full(len(values[name]), np.nan)
    return notes
