"""The EPS template, in the layout of Zhou et al.'s Tables 2, 3 and 5."""

from xlcreep.answers.eps import SUMMARY_HEADER
from xlcreep.cells.series import read_series
from xlcreep.inputs import eps as eps_inputs
from xlcreep.methods.creep.eps import CORRECTIONS
from xlcreep.model.errors import NOT_NEGATIVE
from xlcreep.model.profile import GAMMA_W
from xlcreep.sheets import style
from xlcreep.sheets.book import Book
from xlcreep.sheets.charts import draw
from xlcreep.sheets.entry import fixed_column, input_list, input_table
from xlcreep.sheets.pages import (
    KeyFigure,
    chart_beside,
    headline,
    inputs_sheet,
    key_figures,
    working_sheet,
)
from xlcreep.sheets.sheet import SPILLED, Column, Sheet, optional, spilled
from xlcreep.templates import standard_charts
from xlcreep.templates.frozen import stale_flag, watch, while_fresh
from xlcreep.templates.spec import Contents, Size, table_rows
from xlcreep.words.measures import LENGTH, MOVEMENT, STRESS
from xlcreep.xlsx.saved import SavedWorkbook

_ALL = "ground,embankment,tests"
_TESTS, _SECTIONS, _THICKNESSES = 8, 8, 10
_VERDICT = (
    'IF([status]<>"OK","The design is NOT CONFIRMED: the check below says why.",'
    'IF([in_limit]="","No limit is given, so there is no verdict.","The design MEETS its limits."))'
)
_FIGURES = (
    KeyFigure(
        MOVEMENT.heading("Settlement in service"),
        "INDEX([answers:all],1)",
        remark='"corrected, with the EPS below"',
    ),
    KeyFigure(
        LENGTH.heading("Least EPS for the limit"),
        "INDEX([answers:all],2)",
        "0.00",
        rounded="ROUNDUP({},2)",
    ),
)
TABLES = {"ground": eps_inputs.GROUND, "tests": eps_inputs.TESTS, "sections": eps_inputs.SECTIONS}


def lay_out(book: Book, contents: Contents, size: Size) -> None:
    sublayers = max(size.sublayers, len(contents["ground"]), 2)
    tests, sections = max(_TESTS, len(contents["tests"])), max(_SECTIONS, len(contents["sections"]))
    inputs = inputs_sheet(book, "EPS replacement at a bridge approach", contents.get("title", {}))
    colours = () if book.portable else (("The design MEETS", style.GOOD), ("The", style.WARNING))
    headline(inputs, "headline", "Verdict", plain=while_fresh(book, _VERDICT), colours=colours)
    inputs.status("status", "Check of the design", f"CHECK_EPS({_ALL},sections)", lines=3)
    stale_flag(inputs, "this check, the fit, the least thickness, the sections")
    top = key_figures(inputs, *_FIGURES)
    inputs.heading("Embankment", new_part=False)
    input_list(inputs, "embankment", eps_inputs.EMBANKMENT.fields, contents["embankment"])
    chart_beside(inputs, standard_charts.eps_settlement("d_eps", "d_s", "d_corrected"), top)
    inputs.heading("Sublayers of soft ground")
    input_table(inputs, "ground", TABLES["ground"].fields, contents["ground"], sublayers)
    inputs.heading("Oedometer tests: optional")
    input_table(inputs, "tests", TABLES["tests"].fields, contents["tests"], tests, "test")
    inputs.heading("Sections along the approach: optional")
    input_table(
        inputs, "sections", TABLES["sections"].fields, contents["sections"], sections, "section"
    )

    sheet = working_sheet(book, "Design", "The five steps of Zhou et al.", 11, 26)
    sheet.status("status_again", "Check of the design", plain="[status]", lines=2)
    stale_flag(sheet, "lilac")
    _creep_law(sheet, tests)
    sheet.heading("Steps b to d. Sublayers under the chosen EPS (Table 3)")
    _sublayers(sheet, sublayers)
    sheet.heading("Step e. Settlement against the thickness of EPS (Table 5)")
    _summary(sheet, contents["thicknesses"])
    sheet.row += 1
    sheet.labelled(
        "answers", f"EPS_DESIGN({_ALL})", [style.METRES, "0.000", "0.00000", "0.00000", "0.0000"]
    )
    sheet.heading("Sections, and the change of grade from the one before")
    sheet.spill(
        f"EPS_SECTIONS(sections,{_ALL},{sections})",
        sections,
        section=("section", style.GENERAL),
        chainage=(LENGTH.heading("chainage"), "0.0"),
        section_eps=(LENGTH.heading("Δh"), "0.00"),
        section_OLR=("OLR", "0.00"),
        section_s=(MOVEMENT.heading("[s]"), style.METRES),
        grade=("grade (‰)", "0.0"),
        verdict=("check", style.GENERAL),
    )
    watch(book)


def _creep_law(sheet: Sheet, tests: int) -> None:
    scope = sheet.book.scope
    sheet.heading("Step a. Creep index of each test (Eq. 1 and 8), and the fit (Eq. 24)")
    top = sheet.row
    sheet.spill(
        f"CA_TESTS(tests,{tests})", tests, tested_OCR=("OCR", "0.00"), tested_Ca=("Ca", "0.0000")
    )
    sheet.row += 1
    sheet.labelled(
        "fit",
        optional("CA_FIT([tested_OCR],[tested_Ca])"),
        ["0.00000", "0.00000", "0.0000", "0.0000"],
    )
    sheet.row += 1
    law = [
        Column(
            name, f"{name} in force", "", "0.00000", f'IF([in_{name}]="",[fit_{name}],[in_{name}])'
        )
        for name in "abc"
    ]
    scope.update({f"fit_{name}": scope["fit"].cell(i) for i, name in enumerate("abc")})
    sheet.table(law, 1)
    sheet.row += 1
    along = Column(
        "along", "OCR", "", "0.00", "[along:up]+(MAX(2,[tested_OCR:all])-1)/10", plain_first="1"
    )
    curve = Column("law", "Ca", "", "0.0000", _ca("[along]"), "CA_OCR([along],[a],[b],[c])")
    sheet.table([along, curve], 11)
    draw(sheet, standard_charts.creep_law("tested_OCR", "tested_Ca", "along", "law"), top, 5, 15)


def _law(OCR: str) -> str:
    return f"([a]+[b]*EXP(-[c]*{OCR}))"


def _ca(OCR: str) -> str:
    return f"MAX(0,{_law(OCR)})"


def _value(name: str) -> str:
    return f'IF([in_{name}]="",{eps_inputs.EMBANKMENT[name].default},[in_{name}])'


def _load(eps: str) -> str:
    """Eq. 14; an error where the EPS would be thicker than the fill."""
    fill = f"([in_height]-[in_pavement]-{eps})"
    pavement = f"{_value('pavement_weight')}*[in_pavement]"
    weight = f"[in_fill_weight]*{fill}+{_value('eps_weight')}*{eps}+{pavement}"
    return f"IF(OR({eps}<0,{fill}<-0.000000001),NA(),{weight})"


_PRELOAD = "[in_fill_weight]*[in_height]"
_CYCLES = "LOG10(([in_preload]+[in_service])/[in_preload])"


def _ocr(stress: str, influence: str, load: str) -> str:
    return f"({stress}+{influence}*{_PRELOAD})/({stress}+{influence}*{load})"


def _sublayers(sheet: Sheet, rows: int) -> None:
    half, slope = "[in_crest_width]/2", "MAX([in_side_slope]*[in_height],0.000001)"
    toe, crest = f"({slope}+{half})", f"ATAN({half}/[z])"
    osterberg = f"2/PI()*({toe}/{slope}*(ATAN({toe}/[z])-{crest})+{crest})"
    buoyancy = f'IF([in_water_table]="",0,{GAMMA_W}*MAX([z]-MAX([in_water_table],0),0))'

    def carried(key: str, head: str, gained: str) -> Column:
        plain = f'IF([H:up]="",[{key}:up],{gained})'
        return Column(key, head, "helper", "0.00", plain, plain_first="0", only="portable")

    def numeric(key: str, head: str, formula: str, blank: int) -> Column:
        return Column(
            key, head, "for the sums", "0.000", f'IF([H]="",{blank},{formula})', only="portable"
        )

    base = "[z:up]+[H:up]/2"
    depth = 'IF([in_depth]="",[top]+[H]/2,[in_depth])'
    stress = f"[above]+[in_gamma]*([z]-[top])-{buoyancy}"
    alpha = f'IF([in_influence]="",IF([in_crest_width]="",NA(),{osterberg}),[in_influence])'
    OCR, creep = _ocr("[stress]", "[alpha]", _load("[in_eps]")), f"[H]/(1+[e0])*[Ca]*{_CYCLES}"
    steps = spilled(
        "[in_thickness]",
        ("H", LENGTH.heading("Hi"), "", "0.00", "[in_thickness]"),
        ("z", LENGTH.heading("z"), "mid-depth", "0.00", depth),
        ("e0", "e0", "", "0.000", "[in_e0]"),
        ("stress", STRESS.heading("σ0"), "γi·z", style.STRESS, stress),
        ("alpha", "α", "typed, or Osterberg", "0.000", alpha),
        ("OCR", "OCR", "(σ0 + α·p0)/ (σ0 + α·pf)", "0.000", OCR),
        ("Ca", "Ca", "a + b·exp(−c·OCR)", "0.0000", _ca("[OCR]")),
        ("s", MOVEMENT.heading("s"), "Hi/(1 + e0)·Ca· log((t1 + Δt)/t1)", style.METRES, creep),
    )
    helpers = [
        carried("top", LENGTH.heading("base above"), base),
        carried(
            "above", STRESS.heading("weight above"), f"[above:up]+[in_gamma:up]*({base}-[top:up])"
        ),
        numeric("n_stress", "σ0 or 1", "[stress]", 1),
        numeric("n_alpha", "α or 0", "[alpha]", 0),
        numeric("n_solids", "Hi/(1 + e0)", "[H]/(1+[e0])", 0),
    ]
    sheet.table(steps + helpers, rows, spill=f'EPS_TABLE("",{_ALL},{rows})')
    sheet.total("sum_s", "Sum", "s")


def _summary(sheet: Sheet, thicknesses: list[float]) -> None:
    rows, in_use = max(_THICKNESSES, len(thicknesses)), "[trial]"
    law = _law(_ocr("[n_stress:all]", "[n_alpha:all]", "[d_load]"))
    factor = (
        "".join(f"IF([in_degree]>{low:.12g},{mu}," for low, mu in CORRECTIONS)
        + "NA()"
        + ")" * len(CORRECTIONS)
    )
    working = (
        ("d_eps", "", "0.00", "[trial]"),
        ("d_preload", "γ·H", "0.0", _PRELOAD),
        ("d_load", "γ·h + γE·Δh + γs·hs", "0.0", _load("[trial]")),
        ("d_OLR", "p0/pf", "0.00", "[d_preload]/[d_load]"),
        ("d_s", "Eq. 21", style.METRES, f"SUMPRODUCT([n_solids:all]*({law}>0)*{law})*{_CYCLES}"),
        ("d_factor", "Table 4", "0.0", f'IF([in_degree]="",1,{factor})'),
        ("d_corrected", "μ·s", style.METRES, "[d_factor]*[d_s]"),
    )
    columns = [
        Column(
            "trial", LENGTH.heading("Δh to try"), "in this unit", values=thicknesses, look="input"
        )
    ]
    columns += [
        Column(key, head, equation, form, plain, SPILLED, in_use)
        for head, (key, equation, form, plain) in zip(SUMMARY_HEADER, working, strict=True)
    ]
    sheet.table(columns, rows, spill=f"EPS_SUMMARY(thicknesses,{_ALL})")
    fixed_column(sheet, "thicknesses", sheet.book.scope["trial"], LENGTH)


def read_thicknesses(source: SavedWorkbook) -> list[float]:
    values = read_series(
        source.columns("thicknesses", LENGTH), "eps", NOT_NEGATIVE, "length", limit="depths"
    )
    return [x for x in values.ravel().tolist() if x == x]


def read_contents(source: SavedWorkbook) -> Contents:
    eps_inputs.read_approach(*(source.grid(name) for name in ("ground", "embankment", "tests")))
    return {
        "title": source.title(),
        "embankment": eps_inputs.read_embankment(source.grid("embankment")).values,
        "thicknesses": read_thicknesses(source),
        **{name: table_rows(source, name, known) for name, known in TABLES.items()},
    }
