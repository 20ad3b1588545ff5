"""Delimited text as cells: any common encoding, with commas, semicolons, tabs or spaces."""

import codecs
import csv
import io
import re

from xlcreep.cells.grid import Grid, as_grid, error_text
from xlcreep.model.errors import InputError
from xlcreep.model.limits import check_limit

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 200  # lines that settle the delimiter


def decode(content: bytes, encoding: str = "") -> tuple[str, str]:
    """The text, and the legacy code page if one was guessed. Digits read alike in them all."""
    known = encoding or next((name for mark, name in _MARKS if content.startswith(mark)), "")
    if not known and content.count(0) > len(content) / 4:
        known = "utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"
    try:
        return content.decode(known or "utf-8").lstrip("\ufeff"), ""
    except LookupError:
        raise InputError(
            f"the encoding {encoding!r} is unknown", expected="one such as cp1252"
        ) from None
    except UnicodeError:
        if known:
            raise InputError(f"the file is not valid {known} text") from None
    # On a few accents among digits a detector can only guess, and the Western page is likeliest.
    if not re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", content):
        return content.decode("cp1252"), "cp1252"
    from charset_normalizer import from_bytes  # formulas must load with numpy and scipy alone

    best = from_bytes(content).best()
    if best is None:
        raise InputError("the file is neither text nor an Excel workbook")
    return str(best), best.encoding


def _delimiter(lines: list[str]) -> str:
    """The first candidate that splits most lines of data. Commas come last: they may be decimal."""
    data = [re.sub('"[^"]*"', "0", line) for line in lines if re.search(r"\d", line)][-_SAMPLE:]
    for mark in "\t;|":
        if 2 * sum(mark in line for line in data) >= len(data):
            return mark
    commas = 2 * sum("," in line for line in data) >= len(data)
    spaced = 2 * sum(
        bool(re.fullmatch(r"\s*[\d./-]+(\s+-?\d+(,\d+)?)+\s*", x)) for x in data
    ) > len(data)
    return "," if commas and not spaced else " "


def text_grid(text: str, name: str) -> Grid:
    if "\0" in text:
        raise InputError("the file is neither text nor an Excel workbook")
    lines = re.split(r"\r\n|\r|\n", text.rstrip("\x1a"))
    declared = re.fullmatch(r'"?sep=(.)"?\s*', lines[0])
    mark = declared[1] if declared else _delimiter(lines)
    if declared:
        lines[0] = ""
    lines = [
        "" if x.startswith("#") and not error_text(x.split(mark)[0]) and i else x
        for i, x in enumerate(lines)
    ]
    check_limit("cells", sum(line.count(mark) + 1 for line in lines if line.strip(f" {mark}")))
    kept = "\n".join(x.strip() if mark == " " else x if x.strip(f" {mark}") else "" for x in lines)
    try:
        rows = list(csv.reader(io.StringIO(kept.rstrip()), delimiter=mark, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"the file cannot be read as a table: {error}") from None
    return Grid(name, as_grid(rows, name).rows, sheet=name)
