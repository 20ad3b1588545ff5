"""One stage, layer by layer: Sf, mv, cv and tEOP."""

from xlcreep.sheets import style
from xlcreep.sheets.sheet import Column
from xlcreep.templates import plain
from xlcreep.templates.clay.degree import degree_columns
from xlcreep.templates.clay.inputs import COUPLED
from xlcreep.templates.clay.stage import StageBlock
from xlcreep.words.measures import COMPRESSIBILITY, DIFFUSIVITY, DURATION, MOVEMENT, VELOCITY


def layer_columns(stage: StageBlock) -> list[Column]:
    scope, layered = stage.scope, stage.layered
    in_use, flows = "[start] [L_thickness]", "[Sf] [k]"

    def total(name: str) -> str:
        return f"SUMIF([layer:all],[index],[{name}:all])" if layered else f"SUM([{name}:all])"

    change = f"{total('change')}/[L_count]" if layered else "[load]"
    thickness = total("h") if layered else "[L_thickness]"  # less any that is dug out
    from_cv = "[L_cv]*[gamma_w]*[mv]"
    k = f'IF([L_kv]="",{from_cv},[L_kv])'
    if stage.earlier:
        scope["first_k"], scope["e_before"] = (
            stage.earlier[0].scope["k"],
            stage.earlier[-1].scope["e_end"],
        )
        k = f'IF([L_Ck]="",{k},[first_k]*10^(-([L_e0]-MAX([e_before],0))/[L_Ck]))'
    columns = [
        Column("index", "layer", values=range(1, stage.size.layers + 1), shown=layered),
        Column(
            "Sf",
            MOVEMENT.heading("Sf"),
            "Σ εf·h",
            style.METRES,
            total("settles"),
            when=in_use,
            look="result",
        ),
        Column(
            "mv",
            COMPRESSIBILITY.heading("mv"),
            "Sf/(H·Δσ′)",
            style.SCIENTIFIC,
            f"[Sf]/({thickness}*{change})",
            when=in_use,
        ),
        Column(
            "k",
            VELOCITY.heading("kv"),
            "k0·10^(−Δe/Ck)" if stage.staged else "given, or cv·γw·mv",
            style.SCIENTIFIC,
            f'IF([L_drained]="yes","",{k})',
            when=in_use,
        ),
        Column(
            "cv",
            DIFFUSIVITY.heading("cv"),
            "kv/(γw·mv)",
            style.SCIENTIFIC,
            "[k]/([gamma_w]*[mv])",
            "" if layered else stage.call("CONSOL_COEFF([k],[mv],[gamma_w])"),
            flows,
        ),
    ]
    if layered:
        asked = f"{COUPLED},{stage.number},[index]"
        columns += [
            Column(
                "teop",
                DURATION.heading("tEOP"),
                "U = 98%, layered solution",
                style.DAYS,
                live=stage.call(f"TRANSPOSE(LAYER_TEOP({asked}))"),
            ),
            Column(
                "end_U",
                "U at tend",
                "layered solution",
                style.RATIO,
                live=stage.call(f"TRANSPOSE(LAYER_DEGREE([end],{asked}))"),
            ),
        ]
    else:
        columns += [
            Column(
                "d",
                MOVEMENT.heading("d"),
                "H, or H/2",
                style.DEPTH,
                '[L_thickness]/IF([drainage]="both",2,1)',
                when=in_use,
            ),
            Column(
                "teop",
                DURATION.heading("tEOP"),
                "Tv(98%)·d²/cv",
                style.DAYS,
                f"{plain.END_OF_PRIMARY_TV}*[d]^2/[cv]",
                stage.call("TEOP([cv],[d],[degree])"),
                in_use,
                look="result",
            ),
            Column("Tc", "Tc", "cv·tc/d²", "0.0000", "[cv]*[tc]/[d]^2", when=in_use),
        ]
        if stage.staged and stage.ageing:
            columns += degree_columns("end_", "([end]-[start])", in_use, stage.call, " at tend")
    columns.append(
        Column(
            "since",
            DURATION.heading("delay"),
            "max(tEOP, t0)",
            style.DAYS,
            "MAX([teop],[t0])",
            when=in_use,
        )
    )
    if stage.staged:
        if stage.ageing:
            columns.append(
                Column(
                    "end_w",
                    "w at tend",
                    "α·U^β",
                    style.RATIO,
                    plain.creep_weight("[end_U]"),
                    when=in_use,
                )
            )
        e_before = "[e_before]" if stage.earlier else "[L_e0]"
        strain = f"([Sf]/{thickness}+{total('creep')}/[L_count])"
        columns.append(
            Column(
                "e_end",
                "e at tend",
                "e − V·(εf + εcreep)",
                style.RATIO,
                f"{e_before}-(1+[L_e0])*{strain}",
                when=f"{in_use} [L_e0]",
            )
        )
    return columns
