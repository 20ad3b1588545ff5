"""A stage's block of tables: its loading, its layers and its sublayers."""

from xlcreep.sheets import style
from xlcreep.sheets.sheet import Column, Sheet
from xlcreep.templates.clay.inputs import COUPLED
from xlcreep.templates.clay.stage import StageBlock
from xlcreep.templates.clay.stage_layers import layer_columns
from xlcreep.templates.clay.stage_sublayers import sublayer_columns
from xlcreep.words.measures import DURATION, STRESS


def lay_out_stage(sheet: Sheet, stage: StageBlock) -> None:
    scope, ground = stage.scope, stage.book.scope
    before = stage.earlier[-1].scope if stage.earlier else None
    scope["stress_before"] = before["stress2"] if before else ground["stress0"]
    scope["pc_before"] = before["pc_next"] if before else ground["pc0"]
    sheet.table(_loading(stage), 1, scope)
    sheet.row += 1
    sheet.table(layer_columns(stage), stage.size.layers, scope)
    sheet.row += 1
    stresses = stage.call(f"STAGE_STRESS({COUPLED},{stage.number},{stage.size.sublayers})")
    sheet.table(
        sublayer_columns(stage), stage.size.sublayers, scope, stresses if stage.layered else ""
    )


def _loading(stage: StageBlock) -> list[Column]:
    scope, ground, i = stage.scope, stage.book.scope, stage.number - 1
    scope.update(
        {f"own_{n}": ground[f"S_{n}"].cell(i) for n in ("start", "ramp", "load", "vacuum")}
    )
    # A frozen cell is truly blank where a stage is not used, and would read as 0.
    used = "[shortcuts] [own_start]" if stage.layered else ""
    columns = [
        Column("start", DURATION.heading("ts"), "start", plain="[own_start]", when=used),
        Column("tc", DURATION.heading("tc"), "ramp", plain="[own_ramp]", when=used),
        Column("load", STRESS.heading("Δq"), "load", plain="[own_load]", when=used),
    ]
    if stage.layered:
        columns.append(
            Column("vacuum", STRESS.heading("Δp"), "vacuum", plain="[own_vacuum]", when=used)
        )
    if stage.staged:
        end = "MAX([day:all],[start])"
        if stage.number < stage.size.stages:
            scope["next_start"] = ground["S_start"].cell(i + 1)
            end = f'IF([next_start]="",{end},[next_start])'
        columns += [
            Column(
                "end",
                DURATION.heading("tend"),
                "next start, or last time",
                style.DAYS,
                end,
                when="[start]",
            ),
            Column(
                "end_age",
                DURATION.heading("a"),
                "tend − ts − tc/2",
                style.DAYS,
                "[end]-[start]-[tc]/2",
                when="[start]",
            ),
        ]
    return columns
