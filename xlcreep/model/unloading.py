"""Refusing a history of loading that would leave the soil with no effective stress."""

import numpy as np

from xlcreep.model.errors import InputError
from xlcreep.model.loading import Stage, lift, outline, unloads
from xlcreep.model.profile import Slices, sublayers
from xlcreep.model.subjects import StageLabel
from xlcreep.model.vertical import Vertical
from xlcreep.words.measures import LENGTH, STRESS
from xlcreep.words.phrases import Day, Quoted, say


def floating(light: Stage, day: float) -> InputError:
    return InputError(
        say(
            "{}: it is lighter than the water that it stands in, and floats by {:g}",
            StageLabel(light),
            Day(day),
        ),
        expected="heavier fill under the water, or its cover placed with it",
    )


def check_unloading(loading: Vertical, slices: Slices | None = None) -> None:
    """Refuse a history that takes more off the ground than some slice or sublayer carries."""
    stages = loading.stages
    if not any(map(unloads, stages)) and loading.pressure.min(initial=0.0) >= 0:
        return
    t, shares = outline(stages)
    if loading.plain and (shares @ loading.pressure).min() >= 0:
        return
    slices = slices or sublayers(loading.profile)
    if not slices.clay.any():
        return
    changes = loading.stress_in(slices)
    if any(rises := [bool(stage.aquifer) and stage.drawdown < 0 for stage in stages]):
        # Beside an aquifer whose head rises, the soil feels all of that rise.
        upper, lower = (loading.suction(depths)[0] for depths in slices.faces)
        changes = changes + np.where(np.array(rises)[:, None], np.minimum(upper, lower), 0.0)
    changes, initial = changes[:, slices.clay], slices.stress[slices.clay]
    totals = shares @ changes
    if (totals + initial).min() <= 0:
        i, j = np.unravel_index(np.argmin(totals + initial), totals.shape)
        k = np.flatnonzero((shares[i] > 0) & (changes[:, j] < 0))[-1]
        culprit = stages[k]
        if lift(culprit) > 0 > loading.pressure[k]:
            raise floating(culprit, t[i])
        name = next(name for name in ("load", "height", "drawdown") if getattr(culprit, name))
        raise InputError(
            say(
                "{culprit}: {given}, which unloads the soil below zero effective stress: by "
                "{day:g} the total is {totals:.4g} at {depth:.3g}, on soil that starts at "
                "{initial:.3g}",
                culprit=StageLabel(culprit),
                given=Quoted(name, getattr(culprit, name)),
                day=Day(t[i]),
                totals=STRESS.of(totals[i, j]),
                depth=LENGTH.of(slices.depth[slices.clay][j]),
                initial=STRESS.of(initial[j]),
            ),
            expected=say("a total above {:.3g}", STRESS.of(-initial[j])),
        )
