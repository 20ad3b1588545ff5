"""What a column of a survey holds, judged by its heading."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from xlcreep.cells.headers import split_unit
from xlcreep.cells.units import is_unit, unit_factor

# The first role whose words appear in a heading is its role. A heading with none may name a plate.
_WORDS = {
    "increment": r"incr\w*|inc|diff\w*|delta|[δ∆]\w?|ds|dh|change(?! in level)|period"
    r"|since (?:last|prev\w*)|this \w+|previous|daily|weekly|monthly|interval|rates?|velocity"
    r"|speed|per|本次\w*|\w*速率",
    "other": r"[xy]|easting|northing|coord\w*|lat(?:itude)?|lon(?:gitude)?|offset"
    r"|status|code|flag|quality|remarks?|notes?|comments?|weather|surveyor|surveyed|by|temp\w*"
    r"|water|gwl|piezo\w*|pore|rain\w*|tide|tidal|predicted|design|theor\w*|forecast|target|limit"
    r"|average|mean|max\w*|min(?:imum)?|benchmark|bm|datum|shift|extension|initial|original"
    r"|horizontal|lateral|unnamed|row|index|item|serial|备注"
    r"|(?:tube|rod|pipe|riser) (?:ht|height|length)|(?:height|length) of (?:tube|rod|pipe|riser)",
    "chainage": r"chainage|ch|chg|km|stationing|里程|桩号",
    "ground": r"(?:ground|fill|surface|embankment|crest|platform|formation|surcharge) "
    r"(?:levels?|elev\w*|rl|el)|(?:top|level) of (?:the )?(?:fill|ground|embankment)|gl|fl"
    r"|maaiveld",
    "fill": r"fill\w*|height|surcharge|embankment|load|ophoging|remblai|timbunan|填土\w*|填筑\w*",
    "date": r"dates?|datetime|timestamp|datum|fecha|tanggal|\w*日期",
    "time": r"time|t|days?|elapsed|天数",
    "settlement": r"settle\w*|sett|settl|s|displacements?|movement|subsidence|cumulative|cum|total"
    r"|accum\w*|readings?|zetting|zakking|setzung|tassement|asentamiento|penurunan|\w*沉降\w*",
    "rod top": r"(?:tube|rod|pipe|riser) (?:top|level|elev\w*|rl)|top of (?:tube|rod|pipe|riser)",
    "level": r"levels?|lvl|elev\w*|el|rl|r l|z|\w*高程|\w*标高",
}
_PATTERNS = {role: re.compile(rf"(?<![\w-])(?:{words})(?![\w-])") for role, words in _WORDS.items()}
_FILLERS = re.compile(
    r"(?<![\w-])(?:of|the|at|in|top|measured|observed|vertical|reduced|base|plate(?!\W*\w*\d)|"
    rf"{_WORDS['settlement']}|{_WORDS['rod top']}|{_WORDS['level']}|{_WORDS['ground']}|"
    rf"{_WORDS['fill']}|thickness)(?![\w-])",
    re.IGNORECASE,
)
_NAMES = re.compile(
    r"(?:settlement )?(?:plate|id|name|instrument|marker|point|gauge|location|sensor|station"
    r"|beacon|sp)"
    r"(?: (?:id|no|name|ref|number|code))?|测点\w*"
)
_COUNTER = re.compile(r"(?:(?:reading|survey|s|sl|sr) )?(?:no|nr|number)|序号")
_SUMMED = re.compile(r"cum|total|accum|累计")


@dataclass(frozen=True)
class Heading:
    """`name` is what is left of the text without its role and unit: a plate's name, or nothing."""

    text: str
    role: str = ""
    name: str = ""
    unit: str = ""

    @property
    def summed(self) -> bool:
        return bool(_SUMMED.search(self.text.casefold()))


def _without_unit(text: str) -> tuple[str, str]:
    words, unit = split_unit(text)
    if unit and (is_unit(unit) or unit_factor(unit, "level") or "yy" in unit.lower()):
        return words, unit
    last = re.search(
        r"(?:\s+in\s+|[\s_,/]+)(mm|cm|m|ft|kPa|days?|weeks?|months?|years?|hours?)$", text
    )
    return (text[: last.start()], last[1]) if last else (text, "")


@lru_cache(maxsize=4096)
def heading_of(text: str) -> Heading:
    """
    >>> found = heading_of("SP-2 plate level (mOD)")
    >>> found.role, found.name, found.unit
    ('level', 'SP-2', 'mOD')
    """
    text = " ".join(unicodedata.normalize("NFKC", text).split())
    if len(text) > 2 and unit_factor(text, "time"):
        return Heading(text, "time", unit=text)
    bare, unit = _without_unit(text)
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])|_", " ", bare)
    words = " ".join(re.findall(r"[\w∆]+(?:-\w*\d\w*)*", spaced.casefold()))
    role = next((role for role, pattern in _PATTERNS.items() if pattern.search(words)), "")
    if _NAMES.fullmatch(words) and not unit:
        return Heading(text, "name")
    if _COUNTER.fullmatch(words):
        return Heading(text, "other")
    if words == "datum" or re.fullmatch(r"(?:reading|survey) (?:date|day|time)", words):
        role = "time" if words.endswith(("day", "time")) else "date"
    elif re.search(r"\d", words) and re.fullmatch(r"(?:[a-z]{1,3} )+[\d +]+|ch\S* ?\d.*", words):
        # S 1 and CH 0+250 are plates.
        role = role if role in ("level", "ground", "rod top") and " " in bare else ""
    if "/" in unit or re.search(r"[cm]m ?/ ?(?:d|w|mo)", text.casefold()):
        role = "increment"
    elif role in ("", "settlement") and unit and not is_unit(unit) and "yy" not in unit.lower():
        role = "level"  # its unit names a datum, as in mOD
    elif not role and unit_factor(unit, "time") and unit:
        role = "time"
    elif not role and unit and not unit_factor(unit, "level") and "yy" not in unit.lower():
        role = "other"  # such as a piezometer in kPa
    name = " ".join(_FILLERS.sub(" ", spaced).split()).strip(" -–:,./()") if role else bare
    return Heading(text, role, name, unit)
