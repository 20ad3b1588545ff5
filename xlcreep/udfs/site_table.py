"""A site's plates, one row each, as the formula and the report both show them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlcreep.cells.grid import Cells
from xlcreep.inputs.plates.reader import Plate
from xlcreep.inputs.plates.settings import Monitoring
from xlcreep.methods.observation.decision import VERDICTS, Decision
from xlcreep.methods.observation.plate import Forecasts, decide_plate, forecast_plate
from xlcreep.model.errors import InputError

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
_OTHER_KEYS = ("error", "read_from", "removal_day", "earliest_day")


@dataclass(frozen=True, eq=False)
class Assessed:
    """`found` is None if the plate has no forecast; `figures["error"]` then says why."""

    plate: Plate
    found: Forecasts | None
    figures: dict[str, Cells]
    warnings: list[str]
    decision: Decision | None = None


def _recommended_figures(found: Forecasts, end: float) -> dict[str, Cells]:
    record = found.record
    figures = {"readings": len(record.t), "last_day": record.t[-1], "last_reading": record.s[-1]}
    if found.recommended:
        middle, low, high = found.recommended.band(np.array([end]))[0]
        figures |= {"forecast_day": end, "forecast": middle}
        figures |= {"forecast_low": low, "forecast_high": high}
    return figures


def _other_figures(found: Forecasts) -> dict[str, Cells]:
    figures: dict[str, Cells] = {}
    last = found.record.s[-1]
    if celma := found.celma:
        final, total = celma.values["final"][-1], celma.values.get("total", [None])[0]
        figures |= {"celma": final, "celma_with_creep": total, "degree": last / final}
    if found.asaoka:
        figures |= {"asaoka": found.asaoka.final, "degree": last / found.asaoka.final}
    if found.hyperbola:
        figures["hyperbolic"] = found.hyperbola.final
    return figures


def _decision_figures(found: Forecasts, decision: Decision) -> dict[str, Cells]:
    day = decision.earliest
    return {
        "removal_day": decision.removal,
        "to_come": decision.to_come,
        "to_come_low": decision.low,
        "to_come_high": decision.high,
        "verdict": decision.verdict,
        "earliest_day": day,
        "earliest": "over 20 years" if day is None else found.record.date(day) or f"day {day:.0f}",
    }


def assess(plate: Plate, known: Monitoring, fully: bool = True) -> Assessed:
    """Nothing that is wrong with one plate is raised, so that it cannot stop the others.

    The other methods and the warnings are left out unless it is done `fully`.
    """
    figures: dict[str, Cells] = dict.fromkeys([*FORECAST, *DECISION, *_OTHER_KEYS])
    figures |= {"name": plate.name, "chainage": plate.chainage, "read_from": plate.read_from}
    figures["verdict"] = "no forecast" if "limit" in known.settings.values else None
    try:
        if plate.record is None:
            raise InputError(plate.error)
        found = forecast_plate(plate.record, known.plan(plate))
        figures |= _recommended_figures(found, known.horizon(plate))
        figures |= _other_figures(found) if fully else {}
        warnings = found.warnings if fully else []
        if not (found.recommended or found.asaoka or found.hyperbola or found.calibration):
            raise InputError("; ".join(found.warnings))
    except (InputError, ArithmeticError, np.linalg.LinAlgError) as error:
        return Assessed(plate, None, figures | {"error": str(error)}, [str(error)])
    try:
        if not (question := known.question(plate)):
            return Assessed(plate, found, figures, warnings)
        decision, notes = decide_plate(found, question)
        figures |= _decision_figures(found, decision)
    except InputError as error:
        figures["verdict"] = "no decision"
        return Assessed(plate, found, figures, [f"there is no decision: {error}", *warnings])
    return Assessed(plate, found, figures, [*notes, *warnings], decision)


def worst_first(assessed: Sequence[Assessed]) -> list[Assessed]:
    """By verdict, then by the settlement still to come."""

    def badness(each: Assessed) -> tuple[int, float]:
        figures = each.figures
        rank = VERDICTS.index(figures["verdict"]) if figures["verdict"] in VERDICTS else -1
        if figures["forecast"] is None:
            return rank, -np.inf
        to_come = figures["to_come_high"] or figures["forecast"] - figures["last_reading"]
        return rank, -round(to_come, 6)

    return sorted(assessed, key=badness)
