"""How a workbook says that it is ours: its kind, its format version, and a seal on its parts."""

import hashlib
import io
import zipfile
import zlib
from collections.abc import Iterable, Mapping
from xml.sax.saxutils import escape

from xlcreep.xlsx.archive import unpack

FORMAT_VERSION = 4
KIND_NAME, FORMAT_NAME, UNITS_NAME = "xlcreep_kind", "xlcreep_format", "xlcreep_units"
REPORT = "report"
TITLE_FIELDS = ("project", "by", "checked", "date")
# A template that has lost its names is still known by these words.
INSTRUCTION = "Fill in the cream cells; everything else follows."
_ORIGIN = "xlcreep-input-"
PROPERTIES = "docProps/core.xml"


def seal(kind: str, parts: Mapping[str, bytes]) -> bytes:
    digest = hashlib.sha256()
    for name in sorted(parts.keys() - {PROPERTIES}):
        digest.update(parts[name])
    return f"xlcreep:{kind}:{digest.hexdigest()[:32]}".encode()


def origin_mark(sources: Iterable[str]) -> str:
    """What a report was made from, without giving away a path."""
    names = "\n".join(sources).encode(errors="replace")
    return f"{_ORIGIN}{hashlib.sha256(names).hexdigest()[:16]}"


def sealed_pdf(content: bytes, origin: str) -> bytes:
    """The seal is a comment after the last object, where it moves nothing."""
    body, _, end = content.rpartition(b"startxref")
    return b"%s%%%s %s\nstartxref%s" % (body, origin.encode(), seal(REPORT, {"": body + end}), end)


def is_own_report(content: bytes, origin: str, name: str) -> bool:
    """Whether this is a report of ours on the same input, which nobody has saved since."""
    if content.startswith(b"%PDF"):
        body, _, rest = content.rpartition(f"%{origin} ".encode())
        return sealed_pdf(body + rest.partition(b"\n")[2], origin) == content
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if f"xlcreep:{REPORT}:".encode() not in archive.read(PROPERTIES):
                return False
        parts = unpack(content)
    except (zipfile.BadZipFile, KeyError, zlib.error):
        return False
    if _ORIGIN.encode() in parts[PROPERTIES]:
        same = origin.encode() in parts[PROPERTIES]
    else:  # a report of release 1 names its input only on its first sheet
        said = (f", from {escape(name)}{end}".encode() for end in "<,")
        same = any(words in part for words in said for part in parts.values())
    return same and seal(REPORT, parts) in parts[PROPERTIES]
