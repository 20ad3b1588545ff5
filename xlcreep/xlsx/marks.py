"""How a workbook says that it is ours: its kind, its format version, and a seal on its parts."""

import hashlib
import io
import zipfile
import zlib
from collections.abc import Mapping

from xlcreep.xlsx.archive import unpack

FORMAT_VERSION = 2
KIND_NAME, FORMAT_NAME = "xlcreep_kind", "xlcreep_format"
REPORT = "report"
TITLE_FIELDS = ("project", "by", "checked", "date")
# A template that has lost its names is still known by these words.
INSTRUCTION = "Fill in the cream cells; everything else follows."
PROPERTIES = "docProps/core.xml"


def seal(kind: str, parts: Mapping[str, bytes]) -> bytes:
    digest = hashlib.sha256()
    for name in sorted(parts.keys() - {PROPERTIES}):
        digest.update(parts[name])
    return f"xlcreep:{kind}:{digest.hexdigest()[:32]}".encode()


def is_untouched(content: bytes, kind: str) -> bool:
    """Whether this is a workbook of ours, of this kind, that nobody has saved since."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if f"xlcreep:{kind}:".encode() not in archive.read(PROPERTIES):
                return False
        parts = unpack(content)
    except (zipfile.BadZipFile, KeyError, zlib.error):
        return False
    return seal(kind, parts) in parts[PROPERTIES]
