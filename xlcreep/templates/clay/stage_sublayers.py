"""One stage, sublayer by sublayer, as Yin and Feng lay it out."""

from xlcreep.sheets import style
from xlcreep.sheets.sheet import Column, spilled
from xlcreep.templates import plain
from xlcreep.templates.clay.ground import of_layer
from xlcreep.templates.clay.stage import StageBlock
from xlcreep.words.measures import DURATION, LENGTH, MOVEMENT, STRESS


def sublayer_columns(stage: StageBlock) -> list[Column]:
    in_use, clay, soil = "[z]", "[stress1]", "[Cc],[Ce],[e0]"
    strain = Column(
        "strain",
        "εf",
        "[Ce·log(σ′2/σ′1) + (Cc − Ce)·log(σmax/pc)]/V",
        style.STRAIN,
        plain.final_strain("[stress1]", "[stress2]"),
        stage.call(f"FINAL_STRAIN([stress1],[stress2],[pc],{soil})"),
        clay,
    )
    settles = (
        'IF([stress1]="",[linear_mv]*[change],[strain])*[h]' if stage.layered else "[strain]*[h]"
    )
    columns = [
        Column("z", LENGTH.heading("z"), "mid-depth", "0.000", "[z0]", when="[start]"),
        *(_change_columns() if stage.layered else []),
        Column(
            "stress1",
            STRESS.heading("σ′1"),
            "initial",
            style.STRESS,
            "[stress_before]",
            when=in_use,
        ),
        Column(
            "stress2",
            STRESS.heading("σ′2"),
            "final: σ′1 + Δσ′",
            style.STRESS,
            f"[stress1]+{'[change]' if stage.layered else '[load]'}",
            when=clay,
        ),
        Column(
            "pc",
            STRESS.heading("pc"),
            "σ′zp; σmax = max(pc, σ′2)",
            style.STRESS,
            "[pc_before]",
            when=clay,
        ),
        Column(
            "state",
            "state",
            "NC if σ′2 ≥ pc",
            plain='IF([stress1]="","linear",IF([stress2]>=[pc]*(1-1E-12),"NC","OC"))',
            when=in_use,
        ),
        Column(
            "strain_pc",
            "εzp",
            "Ce/V·log(pc/σ′1)",
            style.STRAIN,
            plain.final_strain("[stress1]", "[pc]"),
            when=clay,
            shown=stage.ageing,
        ),
        strain,
        Column(
            "settles",
            MOVEMENT.heading("εf·h"),
            "mv·Δσ′·h if linear" if stage.layered else "",
            style.METRES,
            settles,
            when=in_use,
        ),
    ]
    if stage.ageing:
        live = stage.call("EQUIV_TIME([stress2],[pc],[Cc],[Ce],[Ca],[t0])")
        columns.append(
            Column(
                "te",
                DURATION.heading("te"),
                "t0·(σmax/σ′2)^ ((Cc − Ce)/Ca) − t0",
                style.DAYS,
                plain.EQUIVALENT_TIME,
                live,
                clay,
            )
        )
        columns += [
            Column("te_or_0", "te or 0", "for the sums", "#,##0.0;;", "N([te])", only="portable"),
            Column(
                "per_cycle",
                LENGTH.heading("h·Ca/V"),
                "for the sums",
                "0.0000;;",
                f'IF({clay}="",0,[h]*[Ca]/(1+[e0]))',
                only="portable",
            ),
        ]
    if not (stage.ageing and stage.staged):
        counted = 'IF(OR([state]="NC",[oc_creep]="full"),[Ca],0)'
        columns.append(
            Column(
                "Ca_counted", "Ca for A", "0 if OC, unless oc_creep", "0.0000", counted, when=clay
            )
        )
    return columns + (_end_columns(stage) if stage.staged else [])


def _change_columns() -> list[Column]:
    return [
        Column("own_layer", "layer", plain="[layer]", when="[z]"),
        *spilled(
            "",
            ("influence", "I", "influence factor", style.RATIO, ""),
            (
                "added",
                STRESS.heading("Δσ"),
                "Δq·I·share, and a lowered water table",
                style.STRESS,
                "",
            ),
            (
                "suction",
                STRESS.heading("suction"),
                "vacuum or aquifer, in the end",
                style.STRESS,
                "",
            ),
            ("sunk", STRESS.heading("submergence"), "at the final settlement", style.STRESS, ""),
            ("soils_share", "soil's share", "with columns: 1/(1 + a·(n − 1))", style.RATIO, ""),
        ),
        Column(
            "change",
            STRESS.heading("Δσ′"),
            "Δσ + suction + submergence",
            style.STRESS,
            "[added]+[suction]+[sunk]",
            when="[z]",
        ),
    ]


def _end_columns(stage: StageBlock) -> list[Column]:
    """Creep when the next stage starts, and the pc that it leaves."""
    clay = "[stress1]"
    if not stage.ageing:
        secondary = f"[Ca_counted]/(1+[e0])*{plain.creep_cycles('[end_age]', '[since]', '0')}"
        return [
            Column(
                "creep",
                "εsecondary",
                "Ca/V·log(a/tEOP) at tend",
                style.STRAIN,
                secondary,
                when=clay,
            ),
            Column(
                "pc_next",
                STRESS.heading("new pc"),
                "σmax",
                style.STRESS,
                "MAX([pc],[stress2])",
                when=clay,
                look="result",
            ),
        ]

    def creep(key: str, head: str, since: str, symbol: str) -> Column:
        return Column(
            key,
            head,
            f"Ca/V·log[(a + te)/ ({symbol} + te)]",
            style.STRAIN,
            f"[Ca]/(1+[e0])*{plain.creep_cycles('[end_age]', since, '[te]')}",
            stage.call(f"CREEP_STRAIN([end_age],[te],[Ca],[e0],{since})"),
            clay,
        )

    weight, since = of_layer(stage.book, "end_w"), "[own_since]" if stage.layered else "[since]"
    update = stage.call("PC_UPDATE([total],[strain_pc],[stress2],[pc],[Cc],[Ce],[e0])")
    return [
        Column(
            "own_since",
            DURATION.heading("delay"),
            "its layer's",
            style.DAYS,
            of_layer(stage.book, "since"),
            when=clay,
            shown=stage.layered,
        ),
        creep("final", "εcreep,f", "[t0]", "t0"),
        creep("delayed", "εcreep,d", since, "tEOP"),
        Column(
            "creep",
            "εcreep",
            "w·εcreep,f + (1 − w)·εcreep,d",
            style.STRAIN,
            f"{weight}*[final]+(1-{weight})*[delayed]",
            when=clay,
        ),
        Column("total", "ε at tend", "εf + εcreep", style.STRAIN, "[strain]+[creep]", when=clay),
        Column(
            "pc_next",
            STRESS.heading("new pc"),
            "Feng Eq. 19",
            style.STRESS,
            plain.UPDATED_PC,
            update,
            clay,
            look="result",
        ),
    ]
