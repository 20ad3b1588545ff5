"""Which row each layer and stage came from, and the step that puts that into a message."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from xlcreep.cells.dates import Calendar
from xlcreep.cells.row import Row
from xlcreep.model.errors import InputError
from xlcreep.model.findings import Finding
from xlcreep.model.loading import Stage, is_plain
from xlcreep.model.subjects import LayerLabel, StageLabel
from xlcreep.words.phrases import Day, Unwritten, Words, values_in, with_each


@dataclass(frozen=True)
class Origins:
    """The rows of a job's layers, stages and options. With none, a message keeps its own names."""

    calendar: Calendar = field(default_factory=Calendar)
    layers: Sequence[Row] = ()
    stages: Sequence[tuple[Stage, Row]] = ()
    options: Row = field(default_factory=lambda: Row("options"))

    def _rows_of(self, subject: object) -> list[Row]:
        if isinstance(subject, LayerLabel):
            return list(self.layers[subject.index : subject.index + 1])
        if not isinstance(subject, StageLabel):
            return []
        same = [row for stage, row in self.stages if stage == subject.stage]
        # The hand method takes shaped rows of one start and ramp as one step, under the first.
        timing = subject.stage.start, subject.stage.ramp
        joined = [row for x, row in self.stages if (x.start, x.ramp) == timing and not is_plain(x)]
        return same or joined[:1]

    def _typed(self, message: Words) -> Callable[[Unwritten], Words]:
        """A message quotes the row of the first layer or stage that it names, or else an option."""
        rows = (row for value in values_in(message) for row in self._rows_of(value))
        quoted_row = next(rows, self.options)

        def as_typed(value: Unwritten) -> Words:
            place = " and ".join(dict.fromkeys(row.place for row in self._rows_of(value)))
            match value:
                case LayerLabel():
                    return replace(value, place=place or value.place)
                case StageLabel():
                    return replace(value, place=place or value.place, origin=self.calendar.origin)
                case Day():
                    return replace(value, origin=value.origin or self.calendar.origin)
            return quoted_row.as_typed(value)

        return as_typed

    def words(self, message: Words) -> Words:
        """In the rows, names, units and dates that were typed."""
        return with_each(message, self._typed(message))

    def finding(self, finding: Finding) -> Finding:
        """The same for each of its parts."""
        return finding.with_each(self._typed(finding.words))

    def error(self, error: InputError) -> InputError:
        """The same. One that has a `field` is of that option."""
        if error.field and self.options.locate(error.field):
            return self.options.blamed(error)
        return error.with_each(self._typed(error.words))

    @contextmanager
    def named(self) -> Iterator[None]:
        """Do that to an InputError raised inside."""
        try:
            yield
        except InputError as error:
            raise self.error(error) from None
