"""Carries a formula's call from Basic to xlcreep's own Python, and its answer back.

LibreOffice's Python runs a copy of this file, so it may import nothing of xlcreep. It starts the
command in `link.json` beside it, and talks to that over two pipes, a line of JSON each way.
"""

import json
import re
import struct
import subprocess
import time
import zlib
from pathlib import Path
from typing import Any

import uno
import unohelper
from com.sun.star.script import XInvocation

DOCTOR = "Run: xlcreep addin doctor --calc"
RETRY_AFTER = 10  # seconds: after a start that fails, the rest of that recalculation do not wait
FIRST_DATE = 366  # smaller numbers are days, whatever their format
CALC_ERRORS = {503: "#NUM!", 521: "#NULL!", 524: "#REF!", 525: "#NAME?", 532: "#DIV/0!"}
CALC_ERRORS |= {32767: "#N/A"}
OUR_ERRORS = range(33_000, 65_000)  # Calc's error numbers have 16 bits, and its own end below these
QUIET_NAN = 0x7FF8 << 48  # Calc takes the low bits of a NaN for an error's number
NOT_A_CODE = re.compile(r'"[^"]*"|\[[^]]*]|\\.')  # the words and colours in a number format


class Worker:
    """xlcreep's Python. It ends when its input closes, as that does when Calc ends."""

    def __init__(self, command: list[str]) -> None:
        self.command = command
        self.process: Any = None
        self.retry_at = 0.0

    def ask(self, request: str) -> str:
        """The answer, or an empty string if Python cannot give one even when started again."""
        if self.process and (answer := self._exchange(request)):
            return answer
        return self._exchange(request) if self._started() else ""

    def _started(self) -> bool:
        if time.monotonic() < self.retry_at:
            return False
        try:
            self.process = subprocess.Popen(
                self.command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, cwd=Path.home().anchor
            )
        except OSError:
            self.process = None
        if self.process and self._exchange(""):  # it answers an empty line once it is ready
            return True
        self.retry_at = time.monotonic() + RETRY_AFTER
        return False

    def _exchange(self, request: str) -> str:
        try:
            self.process.stdin.write(f"{request}\n".encode())
            self.process.stdin.flush()
            answer = self.process.stdout.readline().decode()
        except OSError:
            answer = ""
        if answer.endswith("\n"):
            return answer
        self.process.kill()
        self.process.wait()
        self.process = None
        return ""


def _is_date_format(code: str) -> bool:
    return bool(re.search("[dy]", NOT_A_CODE.sub("", code), re.IGNORECASE))


def _mark_dates(source: Any, cells: Any, rows: list[list[Any]]) -> None:
    """Only its format makes a number a date. Asking is slow, so like cells are asked once."""
    unknown = {
        (i, j)
        for i, row in enumerate(rows)
        for j, value in enumerate(row)
        if isinstance(value, float) and value >= FIRST_DATE
    }
    if not unknown:
        return
    corner = cells.getRangeAddress()
    for alike in cells.getUniqueCellFormatRanges():
        places = [
            (i, j)
            for block in alike.getRangeAddresses()
            for i in range(block.StartRow - corner.StartRow, block.EndRow - corner.StartRow + 1)
            for j in range(
                block.StartColumn - corner.StartColumn, block.EndColumn - corner.StartColumn + 1
            )
            if (i, j) in unknown
        ]
        if not places:
            continue
        row, column = places[0]
        if _is_date_format(source.Cells(row + 1, column + 1).NumberFormat):
            for i, j in places:
                rows[i][j] = {"date": rows[i][j]}


def _values_in(source: Any) -> list[list[Any]]:
    """The rows of a VBA range. Calc gives None for an error, and empty text for a blank."""
    cells = source.getCellRange()
    rows = [list(row) for row in cells.getDataArray()]
    for i, row in enumerate(rows):
        for j, value in enumerate(row if None in row else ()):
            if value is None:
                row[j] = CALC_ERRORS.get(cells.getCellByPosition(j, i).getError(), "#VALUE!")
    _mark_dates(source, cells, rows)
    return rows


def _sent(argument: Any) -> Any:
    """Basic passes a value, rows of values, or a range alone in an array."""
    is_range = isinstance(argument, tuple) and not isinstance(argument[0], tuple)
    return _values_in(argument[0]) if is_range else argument


class CalcLink(unohelper.Base, XInvocation):
    """Basic calls `answer`, `error_for` and `message_for` by name, through `invoke`."""

    METHODS = ("answer", "error_for", "message_for")

    def __init__(self, _context: Any) -> None:
        pass

    def answer(self, arguments: tuple[Any, ...]) -> Any:
        # Reading a range may calculate our other formulas, so all are read before Python is asked.
        request = json.dumps([_sent(argument) for argument in arguments])
        line = WORKER.ask(request)
        if not line:
            return f"{SETTINGS['refused']}xlcreep's Python has stopped, or cannot start. {DOCTOR}"
        result = json.loads(line)
        if not isinstance(result, list):
            return result
        rows = uno.Any("[][]any", tuple(map(tuple, result)))
        return uno.createUnoStruct("com.sun.star.script.ArrayWrapper", False, rows)

    def error_for(self, message: str) -> float:
        """A message always has the same number, so a saved error never gets another's message."""
        number = OUR_ERRORS[zlib.crc32(message.encode()) % len(OUR_ERRORS)]
        MESSAGES[number] = message
        return struct.unpack("<d", struct.pack("<Q", QUIET_NAN | number))[0]

    def message_for(self, target: Any) -> str:
        number = target.getCellRange().getCellByPosition(0, 0).getError()
        unknown = (
            "No xlcreep formula has failed in this cell since Calc started. Look at the cells that "
            "it uses, or press Ctrl+Shift+F9."
        )
        return MESSAGES.get(number, unknown) if number else ""

    def invoke(self, name: str, arguments: tuple[Any, ...], *_: Any) -> tuple[Any, ...]:
        return getattr(self, name)(*arguments), (), ()

    def hasMethod(self, name: str) -> bool:
        return name in self.METHODS

    def hasProperty(self, _name: str) -> bool:
        return False

    def getIntrospection(self) -> None:
        return None


# LibreOffice loads this file once, and keeps it when Basic is reset.
SETTINGS = json.loads(Path(__file__).with_name("link.json").read_bytes())
WORKER = Worker(SETTINGS["command"])
MESSAGES: dict[int, str] = {}

g_ImplementationHelper = unohelper.ImplementationHelper()
g_ImplementationHelper.addImplementation(CalcLink, "org.xlcreep.Link", ())
