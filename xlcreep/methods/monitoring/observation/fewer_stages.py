"""Celma's method on as many stages as the readings can bear."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from xlcreep.methods.monitoring.observation.asaoka import FEWEST
from xlcreep.methods.monitoring.observation.celma import stage_size
from xlcreep.methods.monitoring.observation.staged_fit import StagedFit, fit_stages
from xlcreep.model.errors import InputError
from xlcreep.model.findings import warning
from xlcreep.model.loading import Stage
from xlcreep.model.record import Record
from xlcreep.words.phrases import say


def _merged(stages: Sequence[Stage]) -> Stage:
    if len(stages) == 1:
        return stages[0]
    start, end = stages[0].start, max(stage.start + stage.ramp for stage in stages)
    return Stage(start=start, ramp=end - start, load=sum(map(stage_size, stages)))


def _simpler(record: Record, stages: Sequence[Stage]) -> Iterator[tuple[Stage, ...]]:
    """Stages with too short a rest run into the next; then all but the last are one; then all."""
    groups: list[list[Stage]] = [[]]
    for stage, following in pairwise(stages):
        groups[-1].append(stage)
        resting = (record.t >= stage.start + stage.ramp) & (record.t <= following.start)
        if resting.sum() >= FEWEST and stage_size(_merged(groups[-1])) > 0:
            groups.append([])
    groups[-1].append(stages[-1])
    yield tuple(map(_merged, groups))
    if len(groups) > 2:
        yield _merged([stage for group in groups[:-1] for stage in group]), _merged(groups[-1])
    yield (_merged(stages),)


def fit_what_fits(record: Record, stages: Sequence[Stage], drains: bool) -> StagedFit:
    """The fit on every stage if it can be had, and else on fewer, with a warning."""
    stages = tuple(stages)
    try:
        return fit_stages(record, stages, drains)
    except InputError as error:
        first_error = error
    removal = next((i for i in range(len(stages), 0, -1) if stage_size(stages[i - 1]) > 0), 0)
    if not removal:
        raise first_error
    notes = []
    if removal < len(stages):
        record, stages = record.only(record.t <= stages[removal].start), stages[:removal]
        notes.append(
            warning(
                "loading_only",
                "Celma's method covers loading only, so it ends where the fill comes off",
            )
        )
    for fewer in dict.fromkeys([*([stages] if notes else []), *_simpler(record, stages)]):
        try:
            fit = fit_stages(record, fewer, drains)
        except InputError:
            continue
        if len(fewer) < len(stages):
            notes.append(
                warning(
                    "fewer_stages",
                    say(
                        "Celma's method takes the {stages} stages as {fewer}, because {why}",
                        stages=len(stages),
                        fewer=len(fewer),
                        why=first_error.problem,
                    ),
                )
            )
        return replace(fit, warnings=notes + fit.warnings)
    raise first_error
