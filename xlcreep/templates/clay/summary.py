"""What a settlement template shows first: its key figures, its chart, and its verdict's colour."""

from xlcreep.answers.remedies import ANSWERS
from xlcreep.answers.verdict import ESTIMATED, OPENINGS
from xlcreep.sheets import style
from xlcreep.sheets.book import Book
from xlcreep.sheets.charts import Chart, Curve
from xlcreep.sheets.pages import KeyFigure
from xlcreep.templates.standard_charts import settlement_chart
from xlcreep.words.measures import DURATION, MOVEMENT, STRESS


def _at_the_last_time(name: str) -> str:
    return f"INDEX([{name}:all],MATCH(MAX([day:all]),[day:all],0))"


_LAST_TIME = '"by day "&TEXT(MAX([day:all]),"0")'
ONE_LAYER_FIGURES = tuple(
    KeyFigure(MOVEMENT.heading(label), _at_the_last_time(name), remark=_LAST_TIME)
    for label, name in (
        ("Settlement by Hypothesis B", "B"),
        ("Settlement by Hypothesis A", "A"),
        ("Coupled solution", "coupled"),
    )
)


def _answer(key: str, label: str) -> KeyFigure:
    """Rounded up, to the safe side. With a hand check, the table's answers are that method's."""
    row = 3 + list(ANSWERS).index(key)
    value, is_coupled = (
        f"INDEX([answers:all],{row},2)",
        'OR([in_method]="EVP",[in_method]="coupled")',
    )
    is_shown = f"AND({is_coupled},ISNUMBER({value}))"
    remark = f'IF({is_shown},"that meets the limit, all else as typed","see Design")'
    return KeyFigure(label, f'IF({is_shown},{value},"")', "#,##0", remark, "ROUNDUP(ROUND({},6),0)")


LAYERED_FIGURES = (
    KeyFigure(
        MOVEMENT.heading("Settlement in service"),
        "INDEX([answers:all],2,4)",
        remark='"at the worst place"',
        rounded="ROUND({},3)",
    ),
    KeyFigure(
        MOVEMENT.heading("Consolidation and creep"), _at_the_last_time("coupled"), remark=_LAST_TIME
    ),
    KeyFigure(
        "Least factor of safety",
        "[factor]",
        "0.00",
        'IF(ISNUMBER([factor]),"through construction","not checked: see Strength")',
        "ROUNDDOWN({},2)",
    ),
    _answer("surcharge", STRESS.heading("Least surcharge")),
    _answer("waiting_time", DURATION.heading("Least wait")),
)


def methods_chart(book: Book) -> Chart:
    fresh = "[changed]=0" if book.portable else "TRUE"
    return settlement_chart(
        [
            Curve("Simplified Hypothesis B", "day", "B"),
            Curve("Hypothesis A", "day", "A", "dash"),
            Curve("Coupled (frozen)" if book.portable else "Coupled", "day", "coupled", when=fresh),
        ]
    )


def verdict_colours(book: Book) -> list[tuple[str, str]]:
    """A frozen verdict has no colour, which would outlast a change of the inputs."""
    looks = {"meets": style.GOOD, "provisional": style.WARNING, "fails": style.BAD}
    colours = [*((OPENINGS[x], look) for x, look in looks.items()), (ESTIMATED, style.WARNING)]
    return [] if book.portable else colours
