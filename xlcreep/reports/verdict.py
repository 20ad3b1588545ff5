"""The numbers behind a design's verdict and the answers to it, on the page and in the JSON."""

from collections.abc import Iterator

from xlcreep.answers.design import ANSWERS, Answer, Design
from xlcreep.answers.limits import Limits
from xlcreep.answers.remedies import SEARCHES, buildable
from xlcreep.answers.settlement import LEAST_MOVEMENT
from xlcreep.answers.verdict import Verdict
from xlcreep.cells.grid import Cells
from xlcreep.methods.design.service import Movement
from xlcreep.methods.settlement.section import SLOPE_LENGTH
from xlcreep.methods.strength.bearing import rounded_down
from xlcreep.reports.document import Report, Said


def verdict_results(verdict: Verdict, **figures: Cells) -> dict[str, Cells]:
    blank = dict.fromkeys(("in_service", "x", "heave", "slope", "safety", "to_try"))
    return {"result": verdict.result, **blank, **figures, "reasons": list(verdict.reasons)}


def _in_service(design: Design, limits: Limits, moved: Movement) -> Iterator[Said]:
    where = limits.place(moved.x).strip()
    yield Said("Greatest settlement in service", moved.settlement, "m", where)
    if moved.heave >= LEAST_MOVEMENT:
        yield Said("Greatest heave in service", moved.heave, "m")
    if moved.slope or limits.slope:
        where = f"over {SLOPE_LENGTH:g} m{limits.place(moved.slope_x)}"
        yield Said("Greatest change of slope", round(100 * moved.slope, 2), "%", where)
    if design.hand and (net := design.net_settlement(design.hand)) is not None:
        remark = f"net{limits.place(design.case.site.x)}"
        yield Said(f"Hand check by {design.hand}", net, "m", remark)


def _by_hand(design: Design, key: str) -> str:
    hand = design.hand_answers.get(key)
    if hand is None or hand.value is None:
        return ""
    said = f"by {design.hand}, {design.in_words(key, hand.value)}"
    return said if hand.meets else f"{said}, which is not enough"


def _answer(design: Design, key: str, answer: Answer) -> Said:
    (label, unit), asked, value = ANSWERS[key], design.asked, answer.value
    remark = "; ".join(filter(None, [answer.remark, _by_hand(design, key)]))
    if key in SEARCHES:
        return Said(label, value and buildable(key, value), unit, remark)
    target = f"{asked.settlement:g} m" if key == "time_to_settlement" else f"U = {asked.degree:.0%}"
    where = design.limits.place(design.case.site.x) if design.limits else ""
    day = None if value is None else design.in_words(key, value)
    return Said(f"Time to reach {target}{where}", day, "", remark)


def _results(design: Design) -> dict[str, Cells]:
    def values(answers: dict[str, Answer]) -> dict[str, Cells]:
        return dict.fromkeys(ANSWERS) | {key: answer.value for key, answer in answers.items()}

    coupled = {"post_construction": design.net_settlement("EVP"), **dict.fromkeys(SEARCHES)}
    coupled |= {key: x.moved.settlement for key, x in design.answers.items() if x.moved}
    result = design.verdict.result
    return {
        "post_construction": design.net_settlement(design.hand or "EVP"),
        **values(design.answers),
        "coupled": coupled,
        "meets_limit": result and result == "meets",
        "hand_check": design.hand and {"method": design.hand, **values(design.hand_answers)},
    }


def add_verdict(report: Report, design: Design) -> None:
    limits, moved, when = design.limits, design.moved, design.case.calendar.when
    figures: dict[str, Cells] = {}
    if to_try := design.to_try:
        report.front.text(to_try)
        report.summary.append(to_try)
        figures["to_try"] = to_try
    if limits and moved:
        figures |= {"in_service": moved.settlement, "x": moved.x}
        figures |= {"heave": moved.heave, "slope": moved.slope}
        spans = " and ".join(
            f"{first + 0.0:.4g} to {last + 0.0:.4g}" for first, last in limits.spans
        )
        where = "" if limits.everywhere_alike else f", for x = {spans} m"
        period = f"{when(limits.service.opening)} to {when(limits.service.end)}"
        report.front.heading(f"In service from {period}{where}, by the coupled solution")
        report.say(*_in_service(design, limits, moved))
    if (slip := design.stability.slip) and design.stability.bearing:
        figures["safety"] = design.stability.bearing.worst.factor
        remark = f"on {when(round(slip.day, 1))}, against {design.asked.safety:g} required"
        estimate = ", estimated" if design.stability.is_estimate else ""
        report.front.heading("Through construction, on slip circles")
        report.say(Said(f"Least factor of safety{estimate}", rounded_down(slip.factor), "", remark))
    elif design.verdict.result:
        report.front.text("The verdict is on settlement alone: stability is not checked.", "note")
    if design.answers:
        report.front.heading("Design answers by the coupled solution, each with all else as typed")
        report.say(*(_answer(design, key, answer) for key, answer in design.answers.items()))
    report.verdict = design.verdict
    report.results["verdict"] = verdict_results(design.verdict, **figures)
    report.results["design"] = _results(design)
