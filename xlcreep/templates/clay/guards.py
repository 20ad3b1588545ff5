"""The portable edition's own checks of its inputs, in place of CHECK_INPUTS."""

from xlcreep.inputs.options import OPTIONS
from xlcreep.model.limits import LIKE_A_DATE
from xlcreep.sheets.book import Calculation
from xlcreep.sheets.sheet import Sheet
from xlcreep.templates.frozen import UNALTERED
from xlcreep.templates.spec import Size

_POSITIVE = ("thickness", "gamma", "e0", "Cc", "Ce", "pc", "Ck", "sublayers", "mv", "t0", "gamma_w")
_NOT_NEGATIVE: tuple[str, ...] = ("Ca", "POP", "kv", "cv", "sigma0", "sigma0_base")
_NOT_NEGATIVE += ("stage_start", "stage_ramp", "top_stress", "alpha", "beta", "times")
_SIGNED = ("OCR", "stage_load", "stage_vacuum", "water_table")


def _has(name: str) -> str:
    return f'([in_{name}:all]<>"")'


def _checks(sheet: Sheet, size: Size) -> list[tuple[str, str]]:
    """Pairs of a count of faults and what was expected."""
    scope, layered = sheet.book.scope, sheet.book.kind == "layered"

    def present(names: tuple[str, ...]) -> list[str]:
        return [name for name in names if f"in_{name}" in scope]

    def clay(fault: str) -> str:
        return f"SUMPRODUCT({_has('Cc') if layered else 1}*({fault}))"

    def spoken(names: list[str]) -> str:
        return ", ".join(name.removeprefix("stage_") for name in names)

    positive, not_negative = present(_POSITIVE), present(_NOT_NEGATIVE)
    numeric = positive + not_negative + present(_SIGNED)
    if layered:  # what already stands has a start before day 0, and the stages are frozen
        not_negative.remove("stage_start")
    needed = "*".join(_has(name) for name in ("thickness", "e0", "Cc", "Ce", "Ca"))
    checks = [
        ("[altered]", UNALTERED),
        (
            "+".join(f"COUNTA([in_{n}:all])-COUNT([in_{n}:all])" for n in numeric),
            "numbers, not text, in every cell that takes a number",
        ),
        (
            "+".join(f'COUNTIF([in_{n}:all],"<=0")' for n in positive),
            f"values above 0 for {spoken(positive)}",
        ),
        (
            "+".join(f'COUNTIF([in_{n}:all],"<0")' for n in not_negative),
            f"no negative {spoken(not_negative)}",
        ),
        (f'COUNTIF([in_stage_start:all],">{LIKE_A_DATE}")', "each start in days, not as a date"),
        (clay(f"{needed}=0"), "thickness, e0, Cc, Ce and Ca"),
        (clay("[in_Cc:all]<=[in_Ce:all]"), "Cc above Ce"),
        (clay(f"{_has('OCR')}+{_has('POP')}+{_has('pc')}<>1"), "one of OCR, POP and pc"),
        (
            'COUNTIF([in_OCR:all],"<1")+1*([alpha]>1)',
            "an OCR of at least 1, and an alpha of at most 1",
        ),
        (clay(f"{_has('gamma')}+{_has('sigma0')}=0"), "gamma or sigma0"),
        (
            f"SUMPRODUCT({_has('sigma0_base')}*(1-{_has('sigma0')}))",
            "sigma0 wherever sigma0_base is given",
        ),
        (clay("[L_below:all]<=0"), "an effective stress above 0: gamma is the total unit weight"),
        (
            "SUMPRODUCT(1*([in_sublayers:all]<>INT([in_sublayers:all])))",
            "a whole number of sublayers",
        ),
        (
            f"1*(MAX([L_last:all])>{size.sublayers})",
            f"no more than {size.sublayers} sublayers in this workbook",
        ),
    ]
    if layered:
        checks.append(
            (f"SUMPRODUCT({_has('head')}*([in_head:all]<>0))", "no head, which needs the add-in")
        )
        checks.append(
            ('COUNTIF([in_replace_depth],">0")', "no digging out, which needs the add-in")
        )
    else:
        checks.append(
            ("1*OR(COUNT([in_kv],[in_cv])<>1,SUM([in_kv],[in_cv])=0)", "one of kv and cv, above 0")
        )
    if size.stages > 1 and not layered:
        checks.append(
            (
                f"SUMPRODUCT({_has('stage_load')}*(1-{_has('stage_start')}))",
                "a start for every load",
            )
        )
    for name in ("drainage", "degree", "ramp", "oc_creep"):
        words = OPTIONS[name].choices
        wrong = ",".join(f'[{name}]<>"{word}"' for word in words)
        checks.append((f"1*AND({wrong})", f"{name} to be one of {', '.join(words)}"))
    return checks


def lay_out_guards(sheet: Sheet, size: Size) -> None:
    """List the checks; `problem` is OK or the first that fails, and then no result is shown."""
    book, checks = sheet.book, _checks(sheet, size)
    sheet.heading("Checks of the inputs: faults found, and what is expected")
    book.scope["faults"], book.scope["expected"] = (
        sheet.here(1, len(checks)),
        sheet.here(2, len(checks)),
    )
    for count, expected in checks:
        cell = sheet.put(1, None, "value")
        book.calculations.append(Calculation(cell, book.scope, plain=f"IFERROR(MIN(1,{count}),1)"))
        sheet.put(2, expected, "label", span=10)
        sheet.row += 1
    first = "INDEX([expected:all],MATCH(1,[faults:all],0))"
    sheet.status(
        "problem", "Result", plain=f'IF(SUM([faults:all])=0,"OK","Error: expected "&{first})'
    )
