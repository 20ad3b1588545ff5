"""A site's plates, one row each, as the formula and the report both show them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from xlcreep.cells.grid import Cells
from xlcreep.inputs.plates.reader import Plate
from xlcreep.inputs.plates.settings import Monitoring
from xlcreep.methods.observation.decision import VERDICTS, Decision
from xlcreep.methods.observation.plate import Forecasts, decide_plate, forecast_plate
from xlcreep.model.errors import InputError
from xlcreep.model.findings import Finding, warnings

# The key of each figure, and its heading.
DECISION = {
    "name": "plate",
    "chainage": "chainage (m)",
    "last_reading": "last reading (m)",
    "to_come": "to come in service (m)",
    "to_come_low": "90% low (m)",
    "to_come_high": "90% high (m)",
    "verdict": "verdict",
    "earliest": "earliest removal",
}
FORECAST = {
    "name": "plate",
    "readings": "readings",
    "last_day": "last day",
    "last_reading": "last reading (m)",
    "forecast_day": "forecast day",
    "forecast": "recommended (m)",
    "forecast_low": "90% low (m)",
    "forecast_high": "90% high (m)",
    "asaoka": "Asaoka, final (m)",
    "degree": "U reached",
    "hyperbolic": "hyperbola, final (m)",
    "celma": "Celma, final (m)",
    "celma_with_creep": "Celma, with creep (m)",
}


@dataclass
class Figures:
    """One plate's row of the site's tables (m, days). The JSON has the same names."""

    name: str
    chainage: float | None
    read_from: str
    verdict: str | None
    error: str | None = None
    readings: int | None = None
    last_day: float | None = None
    last_reading: float | None = None
    forecast_day: float | None = None
    forecast: float | None = None
    forecast_low: float | None = None
    forecast_high: float | None = None
    asaoka: float | None = None
    degree: float | None = None
    hyperbolic: float | None = None
    celma: float | None = None
    celma_with_creep: float | None = None
    removal_day: float | None = None
    to_come: float | None = None
    to_come_low: float | None = None
    to_come_high: float | None = None
    earliest_day: float | None = None
    earliest: str | None = None

    def add_recommended(self, found: Forecasts, end: float) -> None:
        record = found.record
        self.readings, self.last_day, self.last_reading = len(record.t), record.t[-1], record.s[-1]
        if found.recommended:
            band, self.forecast_day = found.recommended.band(np.array([end]))[0], end
            self.forecast, self.forecast_low, self.forecast_high = band

    def add_other_methods(self, found: Forecasts) -> None:
        if found.celma:
            self.celma = found.celma.values["final"][-1]
            self.celma_with_creep = found.celma.values.get("total", [None])[0]
        self.asaoka = found.asaoka.final if found.asaoka else None
        self.hyperbolic = found.hyperbola.final if found.hyperbola else None
        if final := self.asaoka or self.celma:
            self.degree = found.record.s[-1] / final

    def add_decision(self, found: Forecasts, decision: Decision) -> None:
        self.verdict, self.removal_day = decision.verdict, decision.removal
        self.to_come = decision.to_come
        self.to_come_low, self.to_come_high = decision.low, decision.high
        day = self.earliest_day = decision.earliest
        self.earliest = (
            "over 20 years" if day is None else found.record.date(day) or f"day {day:.0f}"
        )


@dataclass(frozen=True, eq=False)
class Assessed:
    """`found` is None if the plate has no forecast; `figures.error` then says why."""

    plate: Plate
    found: Forecasts | None
    figures: Figures
    findings: list[Finding]
    decision: Decision | None = None


def assess(plate: Plate, known: Monitoring, fully: bool = True) -> Assessed:
    """Nothing that is wrong with one plate is raised, so that it cannot stop the others.

    The other methods and the findings are left out unless it is done `fully`.
    """
    verdict = "no forecast" if "limit" in known.settings.values else None
    figures = Figures(plate.name, plate.chainage, plate.read_from, verdict)
    try:
        if plate.record is None:
            raise InputError(plate.error)
        found = forecast_plate(plate.record, known.plan(plate))
        figures.add_recommended(found, known.horizon(plate))
        if fully:
            figures.add_other_methods(found)
        findings = found.findings if fully else []
        if not (found.recommended or found.asaoka or found.hyperbola or found.calibration):
            raise InputError("; ".join(finding.text for finding in found.findings))
    except (InputError, ArithmeticError, np.linalg.LinAlgError) as error:
        figures.error = str(error)
        return Assessed(plate, None, figures, [Finding(figures.error)])
    try:
        if not (question := known.question(plate)):
            return Assessed(plate, found, figures, findings)
        decision, doubts = decide_plate(found, question)
    except InputError as error:
        figures.verdict = "no decision"
        return Assessed(
            plate, found, figures, [Finding(f"there is no decision: {error}"), *findings]
        )
    figures.add_decision(found, decision)
    return Assessed(plate, found, figures, warnings(doubts) + findings, decision)


def worst_first(assessed: Sequence[Assessed]) -> list[Assessed]:
    """By verdict, then by the settlement still to come."""

    def badness(each: Assessed) -> tuple[int, float]:
        figures = each.figures
        rank = VERDICTS.index(figures.verdict) if figures.verdict in VERDICTS else -1
        if figures.forecast is None or figures.last_reading is None:
            return rank, -np.inf
        return rank, -round(figures.to_come_high or figures.forecast - figures.last_reading, 6)

    return sorted(assessed, key=badness)


def site_columns(assessed: Sequence[Assessed], heads: Mapping[str, str]) -> dict[str, Cells]:
    return {head: [getattr(x.figures, key) for x in assessed] for key, head in heads.items()}
