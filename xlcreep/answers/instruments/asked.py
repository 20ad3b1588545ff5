"""The removal that is asked about, as stages of the design."""

from dataclasses import replace

from xlcreep.inputs.instruments.settings import Monitoring
from xlcreep.methods.monitoring.site_fit.schedule import Schedule, as_designed, with_removed
from xlcreep.model.errors import InputError
from xlcreep.model.loading import pressure
from xlcreep.model.site import Site


def _of_the_design(known: Monitoring, site: Site, today: float) -> Schedule | None:
    """With whatever the flags change."""
    criteria, settings = known.criteria, known.settings
    if criteria is None or criteria.opening is None or criteria.end is None:
        return None
    schedule = as_designed(site.stages, criteria.opening, criteria.end, today)
    if (day := settings.day("removal", known.calendar)) is not None:
        if day < schedule.built:
            raise InputError(
                f"removal is {known.calendar.when(day)}",
                expected=f"once the fill is in place, on {known.calendar.when(schedule.built)}",
            )
        schedule = schedule.moved_to(day)
    if "removed" in settings.values:
        schedule = with_removed(
            site, schedule, settings.values["removed"], settings.values.get("fill")
        )
    if "service" in settings.values:
        schedule = replace(schedule, end=schedule.opening + settings.values["service"])
    return schedule


def _of_the_settings(known: Monitoring, site: Site, today: float) -> Schedule:
    """They stand in for any removal that the stages have yet to make. Service starts as it ends."""
    asked = known.settings.values
    day = max(known.settings.day("removal", known.calendar) or today, today)
    ahead = [stage for stage in site.stages if stage.start >= today and pressure(stage) < 0]
    first = min((stage.start for stage in ahead), default=day)
    last = max((stage.start for stage in ahead), default=day)
    schedule = Schedule(tuple(site.stages), first, last, last).moved_to(day)
    schedule = with_removed(site, schedule, asked.get("removed", 0.0), asked.get("fill"))
    ends = [stage.start + stage.ramp for stage in schedule.taken_off if pressure(stage) < 0]
    opening = max(ends, default=day)
    return replace(schedule, opening=opening, end=opening + asked["service"])


def schedule_asked(known: Monitoring, site: Site, today: float) -> Schedule | None:
    """None where there is no limit to meet. `today` is the day of the site's last reading."""
    if known.limit is None:
        return None
    return _of_the_design(known, site, today) or _of_the_settings(known, site, today)
