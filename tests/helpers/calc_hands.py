"""A user's hands on a running Calc. Debian's own Python runs this, since only it has `uno`.

It takes the name of Calc's pipe, and then a command on each line: a JSON list of method and
arguments. It answers each with a line.
"""

import json
import sys
import time

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException
from com.sun.star.lang import DisposedException


def connect(pipe):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
    for _ in range(1200):
        try:
            context = resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
        except NoConnectException:
            time.sleep(0.05)
        else:
            return context.ServiceManager.createInstanceWithContext(
                "com.sun.star.frame.Desktop", context
            )
    raise TimeoutError("Calc did not start")


class Hands:
    def __init__(self, desktop):
        self.desktop, self.book = desktop, None

    def open(self, address, hidden=True):
        if self.book:
            self.book.close(True)
        settings = (PropertyValue(Name="Hidden", Value=hidden),)
        self.book = self.desktop.loadComponentFromURL(address, "_blank", 0, settings)

    def _cells(self, place):
        title, _, address = place.rpartition("!")
        sheets = self.book.Sheets
        return (sheets.getByName(title) if title else sheets[0]).getCellRangeByName(address)

    def type(self, place, text):
        self._cells(place).setFormula(text)

    def type_array(self, place, text):
        self._cells(place).setArrayFormula(text)

    def select(self, place):
        self.book.CurrentController.select(self._cells(place))

    def shown(self, place):
        return self._cells(place).String

    def value(self, place):
        """None for an error."""
        return self._cells(place).DataArray[0][0]

    def recalculate(self):
        self.book.calculateAll()

    def values(self):
        sheets = {}
        for sheet in self.book.Sheets:
            cursor = sheet.createCursor()
            cursor.gotoEndOfUsedArea(True)
            sheets[sheet.Name] = cursor.DataArray
        return sheets

    def quit(self):
        if self.book:
            self.book.close(True)
        self.desktop.terminate()


if __name__ == "__main__":
    hands = Hands(connect(sys.argv[1]))
    for line in sys.stdin:
        method, *arguments = json.loads(line)
        try:
            answer = getattr(hands, method)(*arguments)
        except DisposedException:
            if method != "quit":
                raise
            answer = None
        print(json.dumps(answer), flush=True)
