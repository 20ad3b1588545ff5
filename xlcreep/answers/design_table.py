"""A design as its sheet shows it. Saved workbooks rely on these rows, and on how a note starts."""

from typing import NamedTuple

from xlcreep.answers.design import ANSWERS, Answer, Design
from xlcreep.answers.remedies import SEARCHES
from xlcreep.answers.settlement import LEAST_MOVEMENT

COUPLED_HEADING = "coupled, in service (m)"
FIRST_ROW = ("Post-construction settlement", "m")
# A sheet colours a row whose note starts with either of the last two.
NOTE_STARTS = {
    "meets": "within the limit",
    "fails": "EXCEEDS the limit",
    "provisional": "NOT CONFIRMED",
}


class DesignLine(NamedTuple):
    answer: str
    value: float | None
    unit: str
    coupled: float | None
    note: str


def _as_typed(design: Design) -> DesignLine:
    (label, unit), verdict, moved = FIRST_ROW, design.verdict, design.moved
    if not (design.limits or verdict.result):
        return DesignLine(label, None, unit, None, "not asked")
    said = (
        [f"{NOTE_STARTS[verdict.result]}: {'; '.join(verdict.reasons)}"] if verdict.result else []
    )
    if moved and moved.heave >= LEAST_MOVEMENT:
        said.append(f"it heaves {moved.heave:.3f} m")
    coupled = moved.settlement if moved else None
    value = design.net_settlement(design.hand) if design.hand else coupled
    return DesignLine(label, value, unit, coupled, "; ".join(said))


def _by_the_coupled_solution(design: Design, key: str, answer: Answer) -> DesignLine:
    (label, unit), said = ANSWERS[key], []
    if answer.value is not None and design.hand:
        said.append("by the coupled solution")
    if answer.value is not None and key not in SEARCHES and design.case.calendar.origin:
        said.append(design.in_words(key, answer.value))
    coupled = answer.moved.settlement if answer.moved else None
    return DesignLine(
        label, answer.value, unit, coupled, "; ".join(filter(None, [*said, answer.remark]))
    )


def _answered(design: Design, key: str) -> DesignLine:
    (label, unit), answer, hand = (
        ANSWERS[key],
        design.answers.get(key),
        design.hand_answers.get(key),
    )
    if answer is None:
        return DesignLine(label, None, unit, None, "not asked, or does not apply")
    if hand is None or hand.value is None:
        return _by_the_coupled_solution(design, key, answer)
    decided = answer.remark if answer.value is None else design.in_words(key, answer.value)
    if not (hand.moved and design.limits):
        said = f"{design.in_words(key, hand.value)} by {design.hand}"
    elif hand.meets:
        said = NOTE_STARTS["meets"]
    else:
        label = f"Not enough: {key.replace('_', ' ')} by {design.hand}"
        said = NOTE_STARTS["fails"] + design.limits.place(hand.moved.x)
    coupled = hand.moved.settlement if hand.moved else None
    return DesignLine(
        label, hand.value, unit, coupled, f"{said}; by the coupled solution, {decided}"
    )


def design_lines(design: Design) -> list[DesignLine]:
    """Each value is by the method that was asked for, or else by the coupled solution."""
    return [_as_typed(design), *(_answered(design, key) for key in ANSWERS)]
