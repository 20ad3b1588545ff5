"""Examples 1 and 2 of J.-H. Yin's lecture "A General Simple Method..." (HKIE-GD webinar, 2022)."""

from xlcreep.cells.grid import Cells
from xlcreep.examples.printed import PrintedLine, compare, printed_sheet, small_table
from xlcreep.sheets.book import Block, Book
from xlcreep.sheets.sheet import Column, Sheet
from xlcreep.templates.spec import Contents
from xlcreep.templates.starters import MARINE_CLAY

_SOURCE = (
    "Printed values: J.-H. Yin, A General Simple Method for Calculating Consolidation Settlements "
    "of Layered Clayey Soils, webinar slides, 14 March 2022."
)
_CLAY_1 = {"thickness": 4, "e0": 1, "Cc": 0.8, "Ce": 0.07, "Ca": 0.018, "pc": 60, "sigma0": 30}
_OPTIONS_1 = {"beta": 0, "degree": "fitted", "oc_creep": "full"}
_TIMES_1 = [1, 3, 10, 30, 100, 365, 730, 1825, 3650, 6850, 10950, 18250]
EXAMPLE_1: Contents = {
    "title": {"project": "Yin's lecture, Example 1, case 1"},
    "layers": [{"name": "Clay", **_CLAY_1, "kv": 5e-5, "sublayers": 1}],
    "loads": [{"start": 0, "ramp": 0, "load": 90}],
    "options": _OPTIONS_1,
    "times": _TIMES_1,
}

# Day, U, U·Sf, Screep,f, Screep,d, A, and B for β = 0, 0.3 and 1, at OCR = 1.5.
TIME_TABLE = (
    (1, 0.0137, 0.0090, 0.0000, 0, 0.0090, 0.0090, 0.0090, 0.0090),
    (2, 0.0194, 0.0127, 0.0211, 0, 0.0127, 0.0295, 0.0179, 0.0130),
    (3, 0.0238, 0.0155, 0.0334, 0, 0.0155, 0.0423, 0.0242, 0.0162),
    (4, 0.0275, 0.0179, 0.0421, 0, 0.0179, 0.0517, 0.0294, 0.0189),
    (8, 0.0389, 0.0254, 0.0632, 0, 0.0254, 0.0760, 0.0445, 0.0273),
    (16, 0.0550, 0.0359, 0.0843, 0, 0.0359, 0.1033, 0.0641, 0.0396),
    (32, 0.0778, 0.0508, 0.1054, 0, 0.0508, 0.1351, 0.0899, 0.0573),
    (64, 0.1100, 0.0718, 0.1264, 0, 0.0718, 0.1729, 0.1240, 0.0829),
    (128, 0.1555, 0.1015, 0.1475, 0, 0.1015, 0.2195, 0.1690, 0.1199),
    (256, 0.2199, 0.1436, 0.1686, 0, 0.1436, 0.2784, 0.2292, 0.1732),
    (512, 0.3110, 0.2031, 0.1896, 0, 0.2031, 0.3548, 0.3099, 0.2503),
    (800, 0.3888, 0.2538, 0.2032, 0, 0.2538, 0.4164, 0.3763, 0.3170),
    (1024, 0.4398, 0.2872, 0.2107, 0, 0.2872, 0.4558, 0.4189, 0.3613),
    (2048, 0.6170, 0.4029, 0.2318, 0, 0.4029, 0.5883, 0.5633, 0.5173),
    (2500, 0.6754, 0.4410, 0.2379, 0, 0.4410, 0.6313, 0.6101, 0.5695),
    (5000, 0.8701, 0.5681, 0.2589, 0, 0.5681, 0.7752, 0.7667, 0.7483),
    (10110, 0.9800, 0.6399, 0.2803, 0, 0.6399, 0.8641, 0.8628, 0.8596),
    (14000, 0.9952, 0.6498, 0.2902, 0.0099, 0.6597, 0.8839, 0.8836, 0.8828),
    (18250, 0.9990, 0.6522, 0.2983, 0.0180, 0.6702, 0.8945, 0.8944, 0.8942),
    (29200, 1.0000, 0.6529, 0.3126, 0.0322, 0.6851, 0.9094, 0.9094, 0.9094),
    (36500, 1.0000, 0.6529, 0.3194, 0.0390, 0.6919, 0.9162, 0.9162, 0.9162),
)
# Sf (m) and cv (m²/day) by OCR and number of sublayers.
SUBLAYER_TABLES = {
    (1, 1): (0.747, 2.074e-3),
    (1, 2): (0.837, 1.851e-3),
    (1, 4): (0.889, 1.743e-3),
    (1, 8): (0.921, 1.684e-3),
    (1.5, 1): (0.483, 3.210e-3),
    (1.5, 2): (0.573, 2.707e-3),
    (1.5, 4): (0.625, 2.481e-3),
    (1.5, 8): (0.653, 2.374e-3),
}
EXAMPLE_2: Contents = {
    "title": {"project": "Yin's lecture, Example 2: Hong Kong marine clay, OCR = 1.5"},
    "layers": [MARINE_CLAY | {"sublayers": 8}],
    "loads": [{"start": 0, "ramp": 0, "load": 20}],
    "options": {"degree": "fitted"},
    "times": [row[0] for row in TIME_TABLE],
}


def _layer_table(sheet: Sheet, layer: dict[str, Cells]) -> Block:
    return small_table(sheet, [list(layer), list(layer.values())])


def _settlements(
    layers: str, load: float, printed: tuple[float, ...], note: str = ""
) -> list[PrintedLine]:
    cases = [(name, years) for name in "BA" for years in (5, 50)]
    return [
        PrintedLine(
            f"{name} at {years} years (m)",
            value,
            f"SETTLE_{name}({years * 365},{layers},{load},[method:all])",
            "0.0000",
            note,
        )
        for (name, years), value in zip(cases, printed, strict=True)
    ]


def compare_example_1(book: Book) -> None:
    sheet = printed_sheet(book, "Example 1: printed values and ours", _SOURCE)
    sheet.heading("The cases' own inputs, apart from the Inputs sheet")
    clay = _layer_table(sheet, _CLAY_1 | {"kv": 5e-5})
    slip = _layer_table(sheet, _CLAY_1 | {"cv (m²/yr)": 115})
    cells = {
        "clay": clay,
        "slip": slip,
        "method": small_table(sheet, list(_OPTIONS_1.items()), False),
    }

    def strain(stress: float) -> str:
        return f"FINAL_STRAIN(30,{stress},60,0.8,0.07,1)"

    def teop(load: float) -> str:
        return f"LAYER_TEOP([clay:all],{load},[method:all])/365"

    case_1 = [
        PrintedLine("εf", 0.1309, strain(120), "0.0000"),
        PrintedLine(
            "cv (m²/day)",
            3.503e-4,
            f"CONSOL_COEFF(0.00005,{strain(120)}/90)",
            "0.000E+00",
            "A misprint of the exponent: the 1.279 m²/year beside it, and all that follows, are "
            "right.",
        ),
        PrintedLine("tEOP (years)", 18.77, teop(90), "0.00"),
        *_settlements("[clay:all]", 90, (0.459, 0.650, 0.365, 0.539)),
    ]
    compare(sheet, "Case 1: from 30 to 120 kPa", case_1, **cells)
    printed, follows = (0.0427, 0.0701, 0.0807, 0.117), "Follows from the slip in cv."
    case_2 = [
        PrintedLine("εf", 0.0078, strain(50), "0.0000"),
        PrintedLine(
            "te (days)",
            1625.45,
            "EQUIV_TIME(50,60,0.8,0.07,0.018)",
            "0.00",
            "The slide's exponent +Cc/Ca should read −Cc/Ca, as in Feng Eq. 12; its result is "
            "right.",
        ),
        PrintedLine(
            "cv (m²/year)",
            115.0,
            f"365*CONSOL_COEFF(0.00005,{strain(50)}/20)",
            "0.00",
            "A slip: the printed 1.313e-2 m²/day is 4.79 m²/year, 24 times less than 115.",
        ),
        PrintedLine("tEOP (years)", 0.209, teop(20), "0.000", follows),
        *_settlements("[clay:all]", 20, printed, follows),
    ]
    compare(sheet, "Case 2: from 30 to 50 kPa", case_2, **cells)
    compare(
        sheet,
        "Case 2 with cv = 115 m²/year as the input: the printed values come back",
        _settlements("[slip:all]", 20, printed),
        **cells,
    )


def compare_example_2(book: Book) -> None:
    sheet = printed_sheet(book, "Example 2: printed values and ours", _SOURCE)
    sheet.columns = 17
    sheet.heading(
        "Time table, OCR = 1.5. Ours is from the Settlement sheet, and follows the inputs"
    )
    names = {"U": "U", "primary": "U·Sf", "creep_f": "Screep,f", "creep_d": "Screep,d", "A": "A"}
    names |= {"B0": "B, β = 0", "B1": "B, β = 0.3", "B2": "B, β = 1"}
    days, *printed = zip(*TIME_TABLE, strict=True)
    columns = [Column("printed_day", "t (days)", values=days)]
    for (key, head), values in zip(names.items(), printed, strict=True):
        columns.append(Column(f"printed_{key}", head, "printed", "0.0000", values=values))
        columns.append(Column(f"ours_{key}", head, "ours", "0.0000", f"[{key}]", look="result"))
    sheet.table(columns, len(days))
    sheet.note(
        "The lecture's general equation prints (1 − α)·U^β for the weight of delayed creep. Its "
        "table uses 1 − α·U^β, as we do."
    )

    sheet.heading("Inputs for the tables below")
    soil = {name: value for name, value in MARINE_CLAY.items() if name != "name"}
    cells = {
        f"case{i}": _layer_table(sheet, soil | {"OCR": OCR, "sublayers": n})
        for i, (OCR, n) in enumerate(SUBLAYER_TABLES)
    }
    cells["method"] = small_table(sheet, [["degree", "fitted"]], False)
    slip = "The slide puts the last mid-depth at 3.5 m; it is 3.75 m."
    lines = []
    for i, ((OCR, n), (Sf, cv)) in enumerate(SUBLAYER_TABLES.items()):
        ours = f"INDEX(SETTLE_PARTS(10^9,[case{i}:all],20),2,2)"
        note = slip if (OCR, n) == (1, 8) else ""
        lines.append(PrintedLine(f"OCR {OCR}, {n} sublayers: Sf (m)", Sf, ours, "0.0000", note))
        lines.append(
            PrintedLine(
                "cv (m²/day)", cv, f"CONSOL_COEFF(0.00019,{ours}/(4*20))", "0.000E+00", note
            )
        )
    compare(sheet, "Final settlement by the number of sublayers", lines, **cells)
    at_ocr_1 = [
        PrintedLine(
            "Screep,f on day 2 (m)",
            0.0,
            "4*CREEP_STRAIN(2,0,0.0639,2.65)",
            note="The slide leaves this out; its table for OCR = 1.5 has the same 0.021 m.",
        ),
        PrintedLine(
            "B at 100 years (m)", 1.182, "SETTLE_B(36500,[case3:all],20,[method:all])", note=slip
        ),
    ]
    compare(sheet, "Time table, OCR = 1: where we differ", at_ocr_1, **cells)
