"""The rows of the loads table as the stages of a hand calculation."""

from dataclasses import dataclass

import numpy as np

from xlcreep.consolidation.column import vacuum_leaks
from xlcreep.model.arrays import Floats
from xlcreep.model.loading import Stage, as_plain, is_plain
from xlcreep.model.profile import has_heads, standing_pressure, sublayers
from xlcreep.model.site import Site, outlet_depth, outlets, outlets_open, vertical

# Loads this small (kPa) are rounding, not engineering.
NO_LOAD = 1e-9


@dataclass(frozen=True)
class Step:
    """`stage` holds the rows' total pressure and vacuum, and `stress` is by sublayer (kPa).

    `sources` is the suction on the vacuum and on each aquifer, as in `Vertical.sources`. A step
    that nobody typed has a `cause`, and the drains' relief of a head has no `rows`.
    """

    stage: Stage
    rows: list[int]
    stress: Floats
    sources: dict[str, float]
    acts: bool
    cause: str = ""


def steps(site: Site) -> list[Step]:
    """Shaped rows with one start and ramp are one step, and so are such lifts and drawdowns."""
    loading, leaks = vertical(site), vacuum_leaks(site)
    stresses = loading.stress_in(sublayers(site.profile))
    groups: dict[object, list[int]] = {}
    for i, stage in enumerate(loading.stages):
        groups.setdefault(i if is_plain(stage) else (stage.start, stage.ramp), []).append(i)
    found = []
    for rows in groups.values():
        stage, stress = loading.stages[rows[0]], stresses[rows].sum(axis=0)
        sources: dict[str, float] = {}
        for source, size in (item for i in rows for item in loading.sources(i).items()):
            sources[source] = sources.get(source, 0.0) + size
        vacuum = sources.get("", 0.0)
        if not is_plain(stage):
            stage = as_plain(stage, float(loading.pressure[rows].sum()), vacuum)
        # Load traded for vacuum changes nothing, unless the vacuum leaks or the load can sink.
        traded = (leaks or site.submergence) and abs(vacuum) > NO_LOAD
        moves = np.abs(stress + vacuum).max() > NO_LOAD or any(x for at, x in sources.items() if at)
        cause = "the refill's weight" if rows[0] >= len(site.stages) else ""
        found.append(Step(stage, rows, stress, sources, bool(moves or traded), cause))
    # On one day, what nobody typed comes before the job's own rows.
    return sorted([*_relief(site), *found], key=lambda step: (step.stage.start, not step.cause))


def _relief(site: Site) -> list[Step]:
    """Drains relieve a standing head: that pressure is then a load, while its aquifer holds."""
    if not outlets(site) or not has_heads(site.profile):
        return []
    stress = standing_pressure(site.profile, sublayers(site.profile).depth)
    if not stress[sublayers(site.profile).faces[0] < outlet_depth(site)].any():
        return []
    stage = Stage(start=outlets_open(site))
    return [Step(stage, [], stress, vertical(site).heads(), True, "the relief of a head")]


def active_stages(site: Site) -> list[Stage]:
    """The stages that change some stress; the others must change nothing."""
    return [step.stage for step in steps(site) if step.acts]
