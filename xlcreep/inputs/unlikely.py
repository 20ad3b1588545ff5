"""A value that lies outside the `credible` sizes of its declaration."""

from collections.abc import Iterable, Iterator

from xlcreep.cells.row import Row
from xlcreep.model.fields import Field
from xlcreep.model.findings import Finding, critical
from xlcreep.words.measures import SIDE_SLOPE
from xlcreep.words.phrases import Quoted, Words, say


def unlikely(field: Field, what: Words, size: float | None = None) -> Finding:
    """It is open until the cell has a unit of its own, or the engineer accepts it."""
    slip = (field.credible and field.credible.slip) or (field.usual and field.usual.slip)
    cure = "check that it is not in another unit" + (f", such as {slip}" if slip else "")
    if field.measure is SIDE_SLOPE:
        cure = "it is horizontal to 1 vertical, so type an angle as 26.6° and a flat side as 12H:1V"
    elif field.measure.si.symbol:
        cure += ". If it is meant, type the unit in its cell"
    return critical(f"unusual_{field.name.lower()}", what, cure, size=size)


def unlikely_values(row: Row, fields: Iterable[Field]) -> Iterator[Finding]:
    for field in fields:
        value, credible = row.values.get(field.name), field.credible
        if not (credible and isinstance(value, float)) or credible.holds(value):
            continue
        if field.name not in row.with_unit:
            measure, is_high = field.allowed.measure, abs(value) > credible.high
            bound = credible.high if is_high else credible.low
            what = say(
                "{}, which is {} {} and might let any design pass",
                row.as_typed(Quoted(field.name, measure.of(value))),
                "over" if is_high else "under",
                measure.of(bound),
            )
            yield unlikely(field, what, max(abs(value) / bound, bound / abs(value)))
