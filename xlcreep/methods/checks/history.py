"""Warnings where the shortcuts' answer depends on how a load history is cut into rows.

Each stage restarts their creep clock, so the same loading typed another way gives another
settlement. The coupled solution has no such fault.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from xlcreep.methods.settlement.simplified.solution import hypothesis_a, hypothesis_b
from xlcreep.methods.settlement.simplified.steps import steps
from xlcreep.model.errors import InputError
from xlcreep.model.findings import Finding, note
from xlcreep.model.loading import Stage
from xlcreep.model.site import Method, Site
from xlcreep.model.subjects import StageLabel
from xlcreep.words.measures import MOVEMENT, STRESS
from xlcreep.words.phrases import Day, say

_PAUSE = 1.0  # days, or a tenth of the ramp before: too brief to make a stage of its own
_STEPS, _STEP_PAUSE = 4, 31.0  # this many rows, with no longer pause, are a ramp in steps
_SMALL = 0.1  # share of the load on the ground
_TRIED = 3  # of the smallest stages
_EXPLAINED = 3  # times its share of the settlement, that a stage may fairly change
_TRIFLE = 0.005  # share of the settlement


def _runs(stages: Sequence[Stage], longest_pause: float) -> list[list[Stage]]:
    """The stages, grouped where each goes on as the one before did."""
    runs: list[list[Stage]] = []
    for stage in stages:
        last = runs[-1][-1] if runs else stage
        pause = stage.start - last.start - last.ramp
        alike = (np.sign([stage.load, stage.vacuum]) == np.sign([last.load, last.vacuum])).all()
        if (
            stage.start > last.start
            and alike
            and -_PAUSE <= pause <= max(longest_pause, last.ramp / 10)
        ):
            runs[-1].append(stage)
        else:
            runs.append([stage])
    return runs


def split_ramp_notes(site: Site) -> Iterator[Finding]:
    stages = [step.stage for step in steps(site) if step.acts and not step.cause]
    runs = [run for run in _runs(stages, _STEP_PAUSE) if len(run) >= _STEPS]
    for run in runs or [run for run in _runs(stages, _PAUSE) if len(run) > 1]:
        what = say(
            "the next {} row(s) only continue its ramp, to {:g}. Each row restarts the creep of "
            "Hypotheses A and B, so their answer depends on how the ramp is cut",
            len(run) - 1,
            Day(run[-1].start + run[-1].ramp),
        )
        cure = "type it as one row, or use the coupled solution"
        yield note("ramp_in_rows", what, cure, about=StageLabel(run[0]), size=len(run))


def small_stage_notes(site: Site, method: Method) -> Iterator[Finding]:
    """Leave out each small stage in turn, and see whether more changes than it can explain."""
    acting = [step for step in steps(site) if step.acts]
    stages = [step.stage for step in acting]
    changes = np.array([step.stress.mean() + sum(step.sources.values()) for step in acting])
    carried = np.maximum(np.abs(np.cumsum(changes) - changes), 1e-9)
    shares = np.abs(changes) / carried
    for i in [i for i in np.argsort(shares)[:_TRIED] if shares[i] < _SMALL and not acting[i].cause]:
        t = stages[i].start + np.array([365.0, 3650.0, 36_500.0])
        for name, solve in (("B", hypothesis_b), ("A", hypothesis_a)):
            try:
                others = replace(
                    site, stages=[x for j, x in enumerate(site.stages) if j not in acting[i].rows]
                )
                without = solve(others, method).settlement(t)
            except InputError:  # the later stages need this one
                break
            moved = np.abs(solve(site, method).settlement(t) - without).max()
            if moved > (_EXPLAINED * shares[i] + _TRIFLE) * np.abs(without).max():
                yield note(
                    "small_stage",
                    say(
                        "{changes:.3g} is too small to explain the {moved:.3f} by which it "
                        "changes Hypothesis {name}. Any stage restarts the shortcuts' creep",
                        changes=STRESS.of(changes[i]),
                        moved=MOVEMENT.of(moved),
                        name=name,
                    ),
                    "leave it out, or use the coupled solution",
                    about=StageLabel(stages[i]),
                    size=moved,
                )
                break
