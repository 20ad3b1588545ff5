"""A site's instruments in their places on the design, and the ground that they show there."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from xlcreep.answers.instruments.asked import schedule_asked
from xlcreep.answers.instruments.piezometers import (
    ALREADY_ALLOWED,
    Pressures,
    Rise,
    against,
    is_corrected_already,
    rise_in,
    unreadable,
)
from xlcreep.inputs.case import Case
from xlcreep.inputs.instruments.names import name_key
from xlcreep.inputs.instruments.piezometer import Piezometer
from xlcreep.inputs.instruments.plate import Plate
from xlcreep.inputs.instruments.reader import Instruments
from xlcreep.inputs.instruments.settings import Monitoring
from xlcreep.methods.monitoring.observation.calibration import check_scale
from xlcreep.methods.monitoring.site_fit.gauges import Gauge, PiezometerGauge, PlateGauge, Station
from xlcreep.methods.monitoring.site_fit.ground import Ground, calibrated
from xlcreep.methods.monitoring.site_fit.schedule import Schedule
from xlcreep.methods.monitoring.site_fit.trials import Solver
from xlcreep.methods.monitoring.site_fit.unknowns import SPREAD_OF, unknowns_of
from xlcreep.methods.numerics.fitting import need_points
from xlcreep.methods.settlement.coupled.solution import coupled
from xlcreep.methods.settlement.section import load_edges, reach, treatment_ends
from xlcreep.methods.settlement.solvers import rough
from xlcreep.model.errors import InputError, attempt
from xlcreep.model.findings import Finding, note, warning
from xlcreep.model.record import Record
from xlcreep.model.site import Site
from xlcreep.model.soil import is_calibrated
from xlcreep.words.measures import LENGTH
from xlcreep.words.phrases import say

_FEWEST = 5  # readings, to tell a scatter from a misfit
_DISAGREES = 0.15  # of a piezometer's range: a smaller wander is usual


def _need_enough(record: Record) -> None:
    since = record.s[record.t >= 0]
    need_points(len(since), _FEWEST, "readings from day 0 on")
    if not np.ptp(since):
        raise InputError("the readings do not change", expected="some movement")


class Grounds:
    """Plates go by their numbers in the survey. Nothing that is wrong with one stops the others."""

    def __init__(self, known: Monitoring, case: Case, found: Instruments) -> None:
        self._known, self.case, self._found = known, case, found
        self.today = max((float(x.record.t[-1]) for x in found.plates if x.record), default=0.0)
        asked = attempt(schedule_asked, known, case.site, self.today)
        self.schedule = asked if isinstance(asked, Schedule) else None
        self.why_no_schedule = asked if isinstance(asked, InputError) else None
        self._site = replace(case.site, stages=self.schedule.stages) if self.schedule else case.site
        self.has_edges = bool(load_edges(case.site) or treatment_ends(case.site))

    @cached_property
    def solver(self) -> Solver:
        case = self.case
        return Solver(unknowns_of(case.site, case.method, self._known.spreads), case.method)

    def site_at(self, x: float | None) -> Site:
        """With the loads that are asked about."""
        if x is None or not self.has_edges:
            return self._site
        first, last = reach(self._site)
        if not first <= x <= last:
            raise InputError(
                say("x is {}", LENGTH.of(x)),
                expected=say("a place on the section, from {}", LENGTH.between(first, last)),
            )
        return replace(self._site, x=x)

    def _plate_station(self, plate: Plate) -> Station:
        if plate.record is None:
            raise plate.why_unread
        self._known.plan(plate)  # which refuses dates beside a design in days
        _need_enough(plate.record)
        site = self.site_at(plate.place.x)
        gauge = PlateGauge(plate.record, site, self.case.method.depth)
        designed = rough("EVP", site, self.case.method).settlement(gauge.record.t)
        check_scale(designed, gauge.record.s)
        return Station(site, (gauge,))

    def _plate_over(self, piezometer: Piezometer) -> int | None:
        """The one that it names, or else the only one at its chainage and x."""
        place, plates = piezometer.place, self._found.plates
        if place.under:
            named = [n for n, x in enumerate(plates) if name_key(x.name) == name_key(place.under)]
            if len(named) != 1:
                raise InputError(f"it is under {place.under!r}", expected="the name of one plate")
            return named[0]
        beside = [
            n
            for n, plate in enumerate(plates)
            if plate.place.chainage == place.chainage and place.x in (None, plate.place.x)
        ]
        is_sure = len(beside) == 1 and (place.chainage is not None or len(plates) == 1)
        return beside[0] if is_sure else None

    def _site_of(self, piezometer: Piezometer) -> Site:
        over = self._plate_over(piezometer)
        if piezometer.place.x is None and over is not None:
            return self.site_at(self._found.plates[over].place.x)
        return self.site_at(piezometer.place.x)

    def _rise(self, piezometer: Piezometer) -> Rise:
        if piezometer.calendar.origin and not self._known.calendar.origin:
            raise InputError("its readings have dates", expected="days, or a start_date option")
        rise = rise_in(self.case, piezometer)
        self._site_of(piezometer)
        _need_enough(rise.record)
        return rise

    def _settled_share(self, piezometer: Piezometer) -> float:
        """How far its plate, or else the middle one, has settled against the design."""
        over, shares = self._plate_over(piezometer), {}
        for n, station in enumerate(self._plate_stations):
            if isinstance(station, Station):
                record = station.gauges[0].record
                first, last = rough("EVP", station.site, self.case.method).settlement(
                    record.t[[0, -1]]
                )
                shares[n] = (record.s[-1] - record.s[0]) / max(last - first, 1e-6)
        return float(shares[over] if over in shares else np.median([*shares.values()] or [1.0]))

    def _seems_corrected(self, rise: Rise) -> bool:
        design = rough("EVP", self._site_of(rise.piezometer), self.case.method)
        return is_corrected_already(rise, design, self._settled_share(rise.piezometer))  # type: ignore[arg-type]

    @cached_property
    def _as_read(self) -> list[Rise | InputError]:
        return [attempt(self._rise, piezometer) for piezometer in self._found.piezometers]

    @cached_property
    def _corrected_already(self) -> list[str]:
        """The piezometers which show that the tips' settlement has been allowed for."""
        rises = [rise for rise in self._as_read if isinstance(rise, Rise)]
        return [rise.piezometer.name for rise in rises if self._seems_corrected(rise)]

    @cached_property
    def _rises(self) -> list[Rise | InputError]:
        if not self._corrected_already:
            return self._as_read
        return [replace(x, sinks=False) if isinstance(x, Rise) else x for x in self._as_read]

    @cached_property
    def _plate_stations(self) -> list[Station | InputError]:
        return [attempt(self._plate_station, plate) for plate in self._found.plates]

    @cached_property
    def _stations(self) -> tuple[list[Station | InputError], dict[int, tuple[int, int]]]:
        """The plates' and then any others; and each fitted piezometer's station and gauge."""
        stations, places = list(self._plate_stations), {}
        for n, rise in enumerate(self._rises):
            if isinstance(rise, InputError) or rise.doubt or rise.depth is None:
                continue
            gauge: Gauge = PiezometerGauge(rise.record, rise.depth, rise.sinks)
            site, over = self._site_of(rise.piezometer), self._plate_over(rise.piezometer)
            shared = None if over is None else stations[over]
            if over is not None and isinstance(shared, Station) and shared.site == site:
                stations[over] = Station(site, (*shared.gauges, gauge))
                places[n] = over, len(shared.gauges)
            else:
                places[n] = len(stations), 0
                stations.append(Station(site, (gauge,)))
        return stations, places

    @cached_property
    def _grounds(self) -> list[Ground | InputError]:
        stations = self._stations[0]
        sound = [station for station in stations if isinstance(station, Station)]
        ends = [self._known.horizon(plate) for plate in self._found.plates if plate.record]
        until = self.schedule.end if self.schedule else max(ends, default=0.0)
        grounds = iter(calibrated(self.solver, sound, until) if sound else ())
        return [next(grounds) if isinstance(x, Station) else x for x in stations]

    @property
    def of_plates(self) -> Sequence[Ground | InputError]:
        return self._grounds[: len(self._found.plates)]

    def _nearest_ground(self, piezometer: Piezometer) -> Site:
        """For one that is not fitted: its plate's ground, or else the mean of them all."""
        over, site = self._plate_over(piezometer), self._site_of(piezometer)
        nearest = self.of_plates if over is None else [self.of_plates[over]]
        means = [ground.mean for ground in nearest if isinstance(ground, Ground)]
        return self.solver.site_on(np.mean(means, axis=0), site) if means else site

    def _pressures(self, n: int, rise: Rise) -> Pressures:
        method, piezometer = self.case.method, rise.piezometer
        station, gauge = self._stations[1].get(n, (None, 0))
        ground = None if station is None else self._grounds[station]
        fitted = ground.site if isinstance(ground, Ground) else self._nearest_ground(piezometer)
        found = against(rise, coupled(fitted, method), coupled(self._site_of(piezometer), method))
        over = self._plate_over(piezometer)
        found = replace(found, under=None if over is None else self._found.plates[over].name)
        if not isinstance(ground, Ground):
            return found
        findings = list(found.findings)
        if ground.wanders[gauge] > _DISAGREES * np.ptp(rise.record.s):
            findings.append(
                warning(
                    "piezometer_astray",
                    "it does not follow the fitted ground, so it counts for little",
                )
            )
        return replace(found, in_fit=True, findings=findings)

    @cached_property
    def pressures(self) -> list[Pressures]:
        found = (
            rise if isinstance(rise, InputError) else attempt(self._pressures, n, rise)
            for n, rise in enumerate(self._rises)
        )
        return [
            unreadable(piezometer, own) if isinstance(own, InputError) else own
            for piezometer, own in zip(self._found.piezometers, found, strict=True)
        ]

    def findings(self) -> Iterator[Finding]:
        """About the site as a whole."""
        unplaced = [x.name for x in self._found.plates if x.record and x.place.x is None]
        if unplaced and self.has_edges:
            who = (
                "no plate has an x"
                if len(unplaced) == len(self._found.plates)
                else "some have no x"
            )
            about = "" if len(unplaced) == len(self._found.plates) else ", ".join(unplaced)
            yield warning(
                "plate_without_x",
                say("{}, so the design's x = {} is taken", who, LENGTH.of(self.case.site.x)),
                "if one stands elsewhere, give its x in a row so labelled, or by --instruments",
                about=about,
            )
        if self._corrected_already:
            yield ALREADY_ALLOWED.of(", ".join(self._corrected_already))
        if any(map(is_calibrated, self.case.site.profile.layers)):
            yield warning(
                "calibrated_twice",
                "this design is calibrated already. Readings that it was fitted to count twice and "
                "narrow the band, so for those use the original",
            )
        if others := [x.label for x in self._known.spreads if x.parameter not in SPREAD_OF]:
            yield note(
                "spreads_not_fitted",
                f"the fit does not vary these of the design's spreads: {'; '.join(others)}",
            )
