"""The examples of Celma, Zhou et al. and Zhai et al."""

from xlcreep.examples.printed import PrintedLine, compare, printed_sheet
from xlcreep.sheets.book import Book
from xlcreep.templates import starters
from xlcreep.templates.spec import Contents

MONITORING: Contents = starters.MONITORING | {
    "title": {"project": "Illustrative: both plates are made with the coupled solver"},
    "settings": starters.MONITORING["settings"] | {"limit": 0.3},
}
HUZHOU: Contents = starters.EPS | {
    "title": {"project": "Huzhou Avenue (Zhou et al.); limit, S4 and S5 are illustrative"},
    "embankment": starters.EPS["embankment"]
    | {"a": -0.0031, "b": 0.2446, "c": 2.1184, "eps": 0.5, "limit": 0.19},
    "thicknesses": [0.5, 1.0, 1.5],
}
TIANJIN: Contents = starters.MESRI | {
    "title": {
        "project": "Tianjin (Zhai et al.); the creep record is illustrative, from their Table 3"
    }
}
# Table 6: Dr and creep strain by layer.
TIANJIN_ROWS = (
    (0.394, 0.0177), (0.422, 0.0195), (0.452, 0.0217), (0.480, 0.0239), (0.500, 0.0256),
    (0.515, 0.0269), (0.526, 0.0279), (0.535, 0.0287), (0.543, 0.0295),
)  # fmt: skip


def _nth(name: str, n: int, scale: str = "") -> str:
    return f"INDEX([{name}:all],{n}){scale}"


def compare_celma(book: Book) -> None:
    sheet = printed_sheet(
        book,
        "Celma's Table I: printed values and ours",
        "J. Celma, Soil improvement by multi-stage preloading: a method of analysis (ISSMGE online "
        "library). It prints no readings, and parts of its Table I are scrambled, so two entries "
        "check Eq. 18. Times are in hours. Eq. 4 prints exp(−λ·tc) for exp(+λ·tc); Eq. 2 prints "
        "2/Tc for 2/T during the ramp.",
    )
    lines = [
        PrintedLine(
            "Cell 1, stage 3: sc (mm)",
            57.23,
            "CELMA_SC(1474,0.0636,48,12)",
            "0.00",
            "A and λ are printed to three or four figures.",
        ),
        PrintedLine("Cell 4, stage 2: sc (mm)", 30.64, "CELMA_SC(117.23,0.0512,24,12)", "0.00"),
    ]
    compare(sheet, "Consolidation settlement from A and λ", lines)


def compare_huzhou(book: Book) -> None:
    sheet = printed_sheet(
        book,
        "Huzhou Avenue: printed values and ours",
        "Zhou, Xia, Yu, Xia and Yu (2021), A Practical Design Method for Reducing Postconstruction "
        "Settlement of Highway Subgrade Induced by Soil Creep.",
    )
    inputs = "The printed inputs give our value."
    compare(
        sheet,
        "Creep index and loads",
        [
            PrintedLine(
                "Eq. 22: Ca", 0.0271, "CA_OEDOMETER(1.469,1.437,100,1440)", "0.0000", inputs
            ),
            PrintedLine(
                "Eq. 23: Ca at OCR 1.1",
                0.0197,
                "CA_OEDOMETER(1.245,1.228,100,10080,1440)",
                "0.0000",
                inputs,
            ),
            PrintedLine(
                "Eq. 24: R²",
                0.991,
                _nth("fit", 4),
                note="Eq. 24 goes negative past OCR = 2.06; we floor it at zero and warn.",
            ),
            PrintedLine("Eq. 26: pf (kPa)", 80.47, _nth("d_load", 1), "0.00", inputs),
        ],
    )
    beta = (
        "We take OCR from Eq. 12. Eq. 18 and 19 put α on the EPS term only, and Table 3's β "
        "follows neither form."
    )
    printed = ((1.062, 21), (1.054, 32), (1.034, 23), (1.028, 23), (1.024, 23), (1.020, 23))
    lines = []
    for n, (OCR, s) in enumerate(printed, 1):
        lines += [
            PrintedLine(f"Sublayer {n}: OCR", OCR, _nth("OCR", n), note=beta if n == 1 else ""),
            PrintedLine("s (mm)", s, _nth("s", n, "*1000"), "0.0"),
        ]
    compare(sheet, "Table 3: 0.5 m of EPS", lines)
    rows = enumerate(((0.5, 145), (1.0, 126), (1.5, 109)), 1)
    lines = [
        PrintedLine(
            f"{eps} m of EPS: s (mm)",
            s,
            _nth("d_s", n, "*1000"),
            "0.0",
            "Follows from the OCR." if n == 3 else "",
        )
        for n, (eps, s) in rows
    ]
    grade = PrintedLine(
        "Grade from S3 to the general section (‰)",
        2.4,
        f"(0.3-{_nth('d_corrected', 3)})/65*1000",
        "0.0",
        "The text says OLR = 1.09, but its 141.7 mm belongs to 1.45.",
    )
    compare(sheet, "Table 5", [*lines, grade])


def compare_tianjin(book: Book) -> None:
    sheet = printed_sheet(
        book,
        "Tianjin: printed values and ours",
        "Zhai, Wang and Dong, Modified Mesri creep modelling of soft clays in the coastal area of "
        "Tianjin (China). The stresses of Table 6 follow from 35.8 kPa of fill and 18 kN/m³.",
    )
    lines = []
    for n, (Dr, strain) in enumerate(TIANJIN_ROWS, 1):
        lines += [
            PrintedLine(
                f"Layer {n}: Dr",
                Dr,
                _nth("Dr", n),
                note="The paper cuts Dr off after three decimals." if n == 1 else "",
            ),
            PrintedLine("creep strain", strain, _nth("strain", n), "0.0000"),
        ]
    slip = (
        "The initial settlement printed for the two 0.5 m layers is a strain, not multiplied by "
        "the thickness. Measured: 0.505 m."
    )
    compare(sheet, "Table 6", [*lines, PrintedLine("Total (m)", 0.548, "[sum]", note=slip)])
    table_3 = (("A (%)", 1.6701), ("Rf", 0.8158), ("T (min)", 96.12))
    lines = [
        PrintedLine(name, value, _nth("refined", n), "0.0000")
        for n, (name, value) in enumerate(table_3, 1)
    ]
    compare(sheet, "Table 3 at 150 kPa, back from the record that was made from it", lines)
