"""A saved workbook with its formulas bound to Lite. All else in it is kept as it is."""

import json
import re
from collections.abc import Iterable
from xml.etree import ElementTree
from xml.sax.saxutils import escape, quoteattr

from xlcreep import udfs
from xlcreep._version import __version__
from xlcreep.lite.code import (
    OWN_CODE,
    PYODIDE,
    REQUIREMENTS,
    main_py,
    upgraded_main,
    upgraded_requirements,
)
from xlcreep.lite.formulas import PREFIX, bound, bound_sheet
from xlcreep.lite.merged import out_of_merged_cells
from xlcreep.model.errors import InputError
from xlcreep.sheets.without_addin import MISSING, SEE_INPUTS
from xlcreep.xlsx.archive import is_worksheet, pack, unpack

_STORE_ID = "wa200008175"
_OFFICE = "http://schemas.microsoft.com/office"
_OPEN = "http://schemas.openxmlformats.org"
_RELATED = f"{_OPEN}/officeDocument/2006/relationships"
_XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_BOOK, _TYPES, _PANES = "xl/workbook.xml", "[Content_Types].xml", "xl/webextensions/taskpanes.xml"
_ABOUT = "xlcreep Lite"
_BLANKS = (
    "Desktop Excel may give Lite an empty cell as 0. In a formula of your own, write each range as "
    'IF(range="","",range), or run xlcreep lite on the workbook, which does that for you.'
)
_ABOUT_TEXT = (
    f"This workbook carries xlcreep {__version__}, and runs it in the xlwings Lite add-in.",
    "Get xlwings Lite from Excel's Add-ins button, and open its pane. The first start takes "
    "a while.",
    "Until then the cells show the results that they were saved with, or #NAME?.",
    "Where a formula shows #VALUE!, point at the cell to read why.",
    "A date reaches the formulas as a plain number, so keep each column to dates or to days.",
    _BLANKS,
    "This edition has not been tried in Excel. Run the Lite self-check before you rely on it.",
)
_OPEN_THE_PANE = "open the xlwings Lite pane, and recalculate"
# Help that only the Windows add-in can follow.
_REWORDED = {
    "press Ctrl+Alt+F9, and then run: xlcreep addin doctor": _OPEN_THE_PANE,
    MISSING: f"Error: xlwings Lite is missing, or has not started: {_OPEN_THE_PANE}.",
    SEE_INPUTS: "Error: no results, as xlwings Lite has not started. See Inputs.",
}
_Parts = dict[str, str]


def _insert(parts: _Parts, name: str, before: str, xml: str) -> None:
    head, found, tail = parts[name].rpartition(before)
    if not found:
        raise InputError(
            "the workbook is not laid out as Excel saves one; open it in Excel and save it"
        )
    parts[name] = head + xml + found + tail


def _relations(part: str) -> str:
    folder, slash, name = part.rpartition("/")
    return f"{folder}{slash}_rels/{name}.rels"


def _add(parts: _Parts, name: str, xml: str, content_type: str, owner: str, relation: str) -> str:
    """Add a part, and return the id by which its owner knows it."""
    key = "xlcreep_" + re.sub(r"\W", "_", name.rpartition("/")[2])
    parts[name] = _XML + xml
    _insert(
        parts,
        _TYPES,
        "</Types>",
        f'<Override PartName="/{name}" ContentType="application/{content_type}+xml"/>',
    )
    parts.setdefault(
        _relations(owner),
        f'{_XML}<Relationships xmlns="{_OPEN}/package/2006/relationships"></Relationships>',
    )
    target = name.removeprefix(owner.rpartition("/")[0] + "/")
    _insert(
        parts,
        _relations(owner),
        "</Relationships>",
        f'<Relationship Id="{key}" Type="{relation}" Target="{target}"/>',
    )
    return key


def _unused(parts: _Parts, stem: str) -> str:
    return next(name for n in range(1, len(parts) + 2) if (name := f"{stem}{n}.xml") not in parts)


def _property(name: str, value: str) -> str:
    return f'<we:property name="{name}" value={quoteattr(json.dumps(value))}/>'


def _function_ids(names: Iterable[str]) -> str:
    return "".join(f"<we:customFunctionIds>{PREFIX}{x}</we:customFunctionIds>" for x in names)


def _extension() -> str:
    stored = {"main.py": main_py(), "requirements.txt": REQUIREMENTS, "pyodideVersion": PYODIDE}
    properties = "".join(_property(name, value) for name, value in stored.items())
    names = _function_ids(udfs.__all__)
    extra = f'<a:ext xmlns:a="{_OPEN}/drawingml/2006/main" uri='
    return (
        f'<we:webextension xmlns:we="{_OFFICE}/webextensions/webextension/2010/11" '
        'id="{7A1C52E4-9B0D-4F63-8E27-5D3C1B6A90F8}">'
        f'<we:reference id="{_STORE_ID}" version="1.0.0.0" store="en-US" storeType="OMEX"/>'
        f"<we:alternateReferences/><we:properties>{properties}</we:properties><we:bindings/>"
        f'<we:snapshot/><we:extLst>{extra}"{{D87F86FE-615C-45B5-9D79-34F1136793EB}}">'
        f'<we:containsCustomFunctions/></a:ext>{extra}"{{7C84B067-C214-45C3-A712-C9D94CD141B2}}">'
        f"<we:customFunctionIdList>{names}</we:customFunctionIdList></a:ext></we:extLst>"
        "</we:webextension>"
    )


def _upgraded(xml: str) -> str:
    """Lite's part with today's core in it. The user's code, packages and settings stay."""
    properties = ElementTree.fromstring(xml).iterfind(".//{*}property")
    stored = {each.get("name"): each.get("value", "") for each in properties}
    for name, upgrade in (("main.py", upgraded_main), ("requirements.txt", upgraded_requirements)):
        try:
            old = json.loads(stored.pop(name))
        except (KeyError, ValueError):
            raise InputError(OWN_CODE) from None
        element = rf"""<\w+:property\b[^>]*?name="{name}"(?:"[^"]*"|'[^']*'|[^>"'])*/>"""
        found = re.search(element, xml)
        if not found or not found[0].startswith("<we:"):
            raise InputError(OWN_CODE)
        xml = xml.replace(found[0], _property(name, upgrade(old)))
    unlisted = _function_ids(x for x in udfs.__all__ if f">{PREFIX}{x}<" not in xml)
    return xml.replace("</we:customFunctionIdList>", f"{unlisted}</we:customFunctionIdList>")


def _carry_the_code(parts: _Parts) -> None:
    for name, xml in parts.items():
        if name.startswith("xl/webextensions/") and _STORE_ID in xml.lower():
            parts[name] = _upgraded(xml)
            return
    if _PANES not in parts:
        panes = (
            "<wetp:taskpanes "
            f'xmlns:wetp="{_OFFICE}/webextensions/taskpanes/2010/11"></wetp:taskpanes>'
        )
        _add(
            parts,
            _PANES,
            panes,
            "vnd.ms-office.webextensiontaskpanes",
            "",
            f"{_OFFICE}/2011/relationships/webextensiontaskpanes",
        )
    name = _unused(parts, "xl/webextensions/webextension")
    key = _add(
        parts,
        name,
        _extension(),
        "vnd.ms-office.webextension",
        _PANES,
        f"{_OFFICE}/2011/relationships/webextension",
    )
    pane = (
        '<wetp:taskpane dockstate="right" visibility="0" width="350" row="1">'
        f'<wetp:webextensionref xmlns:r="{_RELATED}" r:id="{key}"/></wetp:taskpane>'
    )
    _insert(parts, _PANES, "</wetp:taskpanes>", pane)


def _say_what_it_is(parts: _Parts) -> None:
    if f'name="{_ABOUT}"' in parts[_BOOK]:
        said = r"(?<=This workbook carries xlcreep )[\w.]+(?=, and runs)"
        parts.update({name: re.sub(said, __version__, xml) for name, xml in parts.items()})
        return
    rows = "".join(
        f'<row r="{i}"><c r="A{i}" t="str"><v>{escape(text)}</v></c></row>'
        for i, text in enumerate(_ABOUT_TEXT, 1)
    )
    sheet = (
        "<worksheet "
        f'xmlns="{_OPEN}/spreadsheetml/2006/main"><sheetData>{rows}</sheetData></worksheet>'
    )
    kind = "vnd.openxmlformats-officedocument.spreadsheetml.worksheet"
    key = _add(
        parts, _unused(parts, "xl/worksheets/sheet"), sheet, kind, _BOOK, f"{_RELATED}/worksheet"
    )
    number = 1 + max(map(int, re.findall(r'sheetId="(\d+)"', parts[_BOOK])))
    _insert(
        parts,
        _BOOK,
        "</sheets>",
        f'<sheet xmlns:r="{_RELATED}" name="{_ABOUT}" sheetId="{number}" r:id="{key}"/>',
    )


def _unlink_the_addin(parts: _Parts) -> None:
    """Only where it is the one link, because the others are known by their place in the list."""
    links = [xml for name, xml in parts.items() if name.startswith("xl/externalLinks/_rels/")]
    still_used = any(re.search(r"\[1\]!", xml) for xml in parts.values())
    if len(links) != 1 or "xlcreep.xlam" not in links[0].lower() or still_used:
        return
    for name in [name for name in parts if name.startswith("xl/externalLinks/")]:
        del parts[name]
    parts[_BOOK] = re.sub("<externalReferences>.*</externalReferences>", "", parts[_BOOK])
    for name in (_TYPES, _relations(_BOOK)):
        parts[name] = re.sub("<[^<>]*externalLinks/[^<>]*>", "", parts[name])


def lite_edition(content: bytes) -> tuple[bytes, list[str]]:
    """The workbook, and what its user should know."""
    saved = unpack(content)
    binary = {
        name: x
        for name, x in saved.items()
        if not name.endswith((".xml", ".rels")) or name.startswith("customXml")
    }
    parts = {
        name: x.decode(errors="surrogateescape") for name, x in saved.items() if name not in binary
    }
    if re.search(r'date1904="(?:1|true)"', parts.get(_BOOK, "")):
        raise InputError(
            "the workbook counts dates from 1904, which Lite cannot see; turn that option off "
            "in Excel"
        )
    for name in parts:
        if is_worksheet(name):
            parts[name] = out_of_merged_cells(bound_sheet(parts[name]))
        for old, new in _REWORDED.items():
            parts[name] = parts[name].replace(old, new)
    parts[_BOOK] = re.sub(
        r"(?<=>)[^<]+(?=</definedName>)", lambda x: bound(x[0]), parts.get(_BOOK, "")
    )
    sheets = [xml for name, xml in parts.items() if is_worksheet(name) or name == _BOOK]
    if not any(PREFIX in xml for xml in sheets):
        raise InputError(
            "the workbook calls no xlcreep formula",
            expected="a live template, not a report or a portable one",
        )
    notes = []
    if any("XLCREEP_WHY(" in xml for xml in sheets):
        notes.append("XLCREEP_WHY is not in Lite, which shows the message on the cell itself")
    _unlink_the_addin(parts)
    _carry_the_code(parts)
    _say_what_it_is(parts)
    written = {name: xml.encode(errors="surrogateescape") for name, xml in parts.items()}
    return pack(written | binary), notes
