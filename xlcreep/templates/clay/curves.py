"""One stage's settlement in time."""

from xlcreep.sheets import style
from xlcreep.sheets.sheet import Column, Sheet
from xlcreep.templates import plain
from xlcreep.templates.clay.degree import degree_columns
from xlcreep.templates.clay.inputs import COUPLED
from xlcreep.templates.clay.stage import StageBlock
from xlcreep.words.measures import DURATION, MOVEMENT

_IN_USE = "[day] [start]"
# Terzaghi's ramp rule also scales the primary term by the share of the load that is placed.
_PLACED = 'IF(AND([ramp]="terzaghi",[tc]>0),MIN(1,MAX([day]-[start],0)/[tc]),1)'


def _age(stage: StageBlock) -> Column:
    day, symbol = ("MIN([day],[end])", "min(t, tend)") if stage.staged else ("[day]", "t")
    return Column(
        "age",
        DURATION.heading("a"),
        f"{symbol} − ts − tc/2",
        style.DAYS,
        f"{day}-[start]-[tc]/2",
        when=_IN_USE,
    )


def weighted_creep(weight: str) -> str:
    return f"{weight}*[creep_f]+(1-{weight})*[creep_d]"


def _creep(
    stage: StageBlock, key: str, head: str, symbol: str, since: str, live_since: str
) -> Column:
    """A creep settlement, summed over the sublayers of the one layer or of each."""
    own_layer = "*([layer:all]=[index:across])" if stage.layered else ""
    cycles = plain.creep_cycles("[age]", since, "[te_or_0:all]")
    by_layer = ",[layer],[index]" if stage.layered else ""
    return Column(
        key,
        head,
        f"Σ h·Ca/V·log[(a + te)/ ({symbol} + te)]",
        style.METRES,
        f"SUMPRODUCT([per_cycle:all]{own_layer}*{cycles})",
        stage.call(f"CREEP_SETTLE([age],[h],[te],[Ca],[e0],{live_since}{by_layer})"),
        f"{_IN_USE} [Sf:across]",
        span=stage.size.layers,
    )


SECONDARY = Column(
    "secondary",
    MOVEMENT.heading("Ssecondary"),
    "Σ h·Ca/V·log(a/tEOP)",
    style.METRES,
    f"SUM([Ca_counted:all])*[h:first]/(1+[e0])*{plain.creep_cycles('[age]', '[since]', '0')}",
    when=_IN_USE,
)


def one_layer_columns(stage: StageBlock) -> list[Column]:
    """Tv, U, the primary term and the creep terms."""

    def call(formula: str) -> str:
        return f'IF([start]="","",{formula})'

    columns = [
        *degree_columns("", "[day]-[start]", _IN_USE, call),
        Column(
            "primary",
            MOVEMENT.heading("U·Sf"),
            "primary",
            style.METRES,
            f"[U]*[Sf]*{_PLACED}",
            when=_IN_USE,
        ),
        _age(stage),
    ]
    if stage.ageing:
        columns += [
            _creep(stage, "creep_f", MOVEMENT.heading("Screep,f"), "t0", "[t0]", "[t0]"),
            _creep(stage, "creep_d", MOVEMENT.heading("Screep,d"), "tEOP", "[since]", "[since]"),
        ]
    return columns


def _weight(end_weight: str, span: int, when: str) -> Column:
    formula = f"IF([day]>[end],{end_weight},{plain.creep_weight('[U]')})"
    return Column(
        "w",
        "w #" if span > 1 else "w",
        "α·U^β, held after tend",
        style.RATIO,
        formula,
        when=when,
        span=span,
    )


def lay_out_curve(sheet: Sheet, stage: StageBlock, rows: int) -> None:
    """The stage's time table; its last column is `S`."""
    columns = [Column("t", DURATION.heading("t"), "", style.DAYS, "[day]", when=_IN_USE)]
    creep, equation = weighted_creep("[w]"), "U·Sf + w·Screep,f + (1 − w)·Screep,d"
    if stage.layered:
        span, in_use = stage.size.layers, f"{_IN_USE} [Sf:across]"
        degree = stage.call(f"LAYER_DEGREE([day],{COUPLED},{stage.number},[index])")
        columns += [
            _age(stage),
            Column(
                "U",
                "U #",
                "by layer, from the layered solution",
                style.RATIO,
                live=degree,
                span=span,
            ),
            _creep(stage, "creep_f", MOVEMENT.heading("Screep,f #"), "t0", "[t0]", "[t0]"),
            _creep(
                stage,
                "creep_d",
                MOVEMENT.heading("Screep,d #"),
                "tEOP",
                "[since:across]",
                "[own_since]",
            ),
            _weight("[end_w:across]", span, in_use),
            Column(
                "S_layer",
                MOVEMENT.heading("S #"),
                equation,
                style.METRES,
                f"[U]*[Sf:across]*{_PLACED}+{creep}",
                when=in_use,
                span=span,
            ),
        ]
        total, equation = "SUM([S_layer:row])", "Σ layers"
    elif stage.ageing:
        columns += [*one_layer_columns(stage), _weight("[end_w]", 1, _IN_USE)]
        total = f"[primary]+{creep}"
    else:
        columns += [*one_layer_columns(stage), SECONDARY]
        total, equation = "[primary]+[secondary]", "U·Sf + Ssecondary"
    columns.append(
        Column(
            "S", MOVEMENT.heading("S"), equation, style.METRES, total, when=_IN_USE, look="result"
        )
    )
    sheet.table(columns, rows, stage.scope)
