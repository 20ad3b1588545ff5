"""Which of the contractors' own formats a file is in. One that we do not read is named."""

import re

from xlcreep.inputs.lab import dutch, sgf
from xlcreep.model.errors import InputError
from xlcreep.model.investigation import Investigation

_READ = "AGS, GEF, the Dutch register's XML, SGF, or a table headed depth and qc"
_OF_SGF = (".cpt", ".cptu", ".sgf", ".std", ".tot", ".dpt")
SUFFIXES = (".gef", ".xml", *_OF_SGF)
_UNREAD = {
    ".pdf": "a PDF",
    ".gpj": "a gINT project",
    ".mdb": "an Access database",
    ".accdb": "an Access database",
    ".cor": "a ConeTec record",
    ".a00": "an A.P. van den Berg record",
    ".snd": "a GeoSuite sounding",
    ".prv": "a GeoSuite sample file",
    ".tek": "a Finnish Infra file",
    ".las": "a LAS well log",
    ".json": "a JSON file",
    ".agsi": "an AGSi model",
    ".zip": "a zip archive",
}
_SGF_START = re.compile(r"\$\s*\n\s*H[A-Z]=")
_XML_ROOT = re.compile(r"<(?:\w+:)?([A-Za-z][\w.-]*)")


def _unread(what: str) -> InputError:
    return InputError(f"this is {what}, which xlcreep does not read", expected=_READ)


def refuse_unread_format(suffix: str) -> None:
    if what := _UNREAD.get(suffix.lower()):
        raise _unread(what)


def is_delivered(start: bytes) -> bool:
    """By the first bytes of a file, whatever its name. Loggers often number their files."""
    text = start.decode(errors="ignore").lstrip("\ufeff \r\n")
    return text.startswith(("#GEFID", "<?xml")) or bool(_SGF_START.match(text))


def _from_gef(text: str, name: str) -> Investigation:
    codes = " ".join(re.findall(r"#(?:PROCEDURE|REPORT)CODE\s*=([^,\n]*)", text)).strip()
    if "BORE" in codes.upper():
        return dutch.read_borehole(text, name, "gef")
    if "CPT" in codes.upper() or not codes:
        return dutch.read_cone(text, name, "gef")
    raise _unread(f"a GEF file that is neither a cone nor a borehole ({codes})")


def _from_xml(text: str, name: str) -> Investigation:
    if "broservices.nl/xsd/cptcommon" in text:
        return dutch.read_cone(text, name, "xml")
    if "broservices.nl/xsd/bhrgtcommon" in text:
        return dutch.read_borehole(text, name, "xml")
    root = _XML_ROOT.search(text)
    raise _unread(f"an XML file of the kind {root[1] if root else 'unknown'}")


def read_delivered(text: str, name: str, suffix: str) -> Investigation | None:
    """None for a table or an AGS file. A cone with no name of its own takes the file's `name`."""
    text = text.lstrip()
    if text.startswith("#GEFID"):
        return _from_gef(text, name)
    if text.startswith("<?xml") or suffix.lower() == ".xml":
        return _from_xml(text, name)
    if _SGF_START.match(text):
        return sgf.read_sgf(text, name)
    if suffix.lower() in SUFFIXES:
        raise _unread(f"a {suffix} file in neither the GEF nor the SGF format")
    return None
