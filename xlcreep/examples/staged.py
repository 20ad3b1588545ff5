"""Illustrative examples of staged loading: Feng et al.'s layout, and a reclamation."""

from xlcreep.examples.printed import PrintedLine, compare, printed_sheet
from xlcreep.sheets.book import Book
from xlcreep.templates import starters
from xlcreep.templates.clay.inputs import SHORTCUT
from xlcreep.templates.spec import Contents

STAGED: Contents = starters.STAGED | {
    "title": {
        "project": "Illustrative: the lecture's marine clay under two ramps, after Feng et al."
    },
    "layers": [starters.MARINE_CLAY | {"sublayers": 8}],
}
RECLAMATION: Contents = starters.LAYERED | {
    "title": {"project": "Illustrative: a reclamation with band drains and a surcharge"},
    "loads": [
        {"start": 0, "ramp": 30, "load": 40},
        {"start": 120, "ramp": 60, "load": 90},
        {"start": 710, "ramp": 20, "load": -30},
    ],
    "chart": {"drawn": True},
}


def compare_staged(book: Book) -> None:
    sheet = printed_sheet(
        book,
        "Two ramps: other sources and ours",
        "The method is that of Feng, Yin, Chen and Wu, Development and Performance of New "
        "Simplified Method for Soft Soil with Creep Under Multi-Staged Loading (2019). The "
        "manuscript that we have lacks its tables, so no figure here is theirs. Their Eq. 22 "
        "prints the exponent +Cc/Ca where Eq. 12 rightly has −Cc/Ca.",
    )
    lecture = [
        PrintedLine("Sf (m)", 0.653, f"INDEX(SETTLE_PARTS(10^9,{SHORTCUT},1),2,2)"),
        PrintedLine(
            "tEOP (days)",
            10110,
            f"LAYER_TEOP({SHORTCUT},1)",
            "0",
            "The lecture rounds Tv to 1.500 and uses its fitted U; this sheet uses the exact "
            "series.",
        ),
    ]
    compare(sheet, "Stage 1 is the lecture's Example 2 at OCR = 1.5", lecture)
    separate = [
        PrintedLine(
            "Stage 2: Sf (m)", 0.16505, f"INDEX(SETTLE_PARTS(10^9,{SHORTCUT},2),2,2)", "0.0000"
        ),
        PrintedLine("Stage 2: tEOP (days)", 2557.2, f"LAYER_TEOP({SHORTCUT},2)", "0.0"),
        PrintedLine(
            "Stage 2: pc of the top sublayer (kPa)", 28.754, f"INDEX(STAGE_TABLE({SHORTCUT},2),2,6)"
        ),
        PrintedLine(
            "Stage 2: pc of the lowest (kPa)", 53.279, f"INDEX(STAGE_TABLE({SHORTCUT},2),9,6)"
        ),
        *(
            PrintedLine(f"B on day {day} (m)", value, f"SETTLE_B({day},{SHORTCUT})", "0.0000")
            for day, value in ((100, 0.09984), (1000, 0.37196), (4000, 0.83924), (36500, 1.32999))
        ),
    ]
    compare(sheet, "Printed by a separate implementation of the same equations", separate)
