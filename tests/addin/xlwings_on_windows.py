"""Run xlwings' real UDF machinery on any system, with stand-ins for pywin32 alone.

Off Windows xlwings' decorators do nothing, so this runs as a script of its own. It reads calls as
JSON, sends them through xlwings' COM entry point, and prints the results and the generated VBA.
"""

import ctypes
import datetime
import io
import json
import sys
from types import SimpleNamespace
from unittest.mock import MagicMock

import xlwings

_PYWIN32 = """pythoncom pywintypes win32api win32con win32event win32gui win32process win32timezone
win32com win32com.client win32com.server win32com.server.dispatcher win32com.server.policy
win32com.server.util xlwings._win32patch"""


def pretend():
    if sys.platform == "win32":
        from xlwings import com_server, udfs

        return com_server.XLPython(), udfs
    for name in _PYWIN32.split():
        sys.modules[name] = MagicMock(__file__=name)
    sys.modules["pywintypes"].TimeType = datetime.datetime
    sys.modules["pywintypes"].com_error = type("com_error", (Exception,), {})
    sys.modules["win32com"].server.util.unwrap.side_effect = ValueError
    ctypes.oledll = ctypes.windll = ctypes.PyDLL = MagicMock()
    from xlwings import _xlwindows, com_server, udfs

    _xlwindows.Apps.cleanup = staticmethod(lambda: None)
    engine = xlwings.Engine(impl=_xlwindows.engine)
    xlwings.engines.add(engine)
    xlwings.engines.active = engine
    xlwings.func, xlwings.arg, xlwings.ret = udfs.xlfunc, udfs.xlarg, udfs.xlret
    return com_server.XLPython(), udfs


def as_com(value):
    """COM hands over ranges as tuples of tuples."""
    if isinstance(value, dict):
        return datetime.datetime.fromisoformat(value["date"]).replace(tzinfo=datetime.UTC)
    return tuple(map(as_com, value)) if isinstance(value, list) else value


def main():
    server, machinery = pretend()
    results = []
    for module, name, arguments in json.load(sys.stdin):
        try:
            results.append(server.CallUDF(module, name, as_com(arguments)))
        except Exception as error:
            results.append({"raised": type(error).__name__, "message": str(error)})
    from xlcreep import udfs

    vba = io.StringIO()
    machinery.generate_vba_wrapper("xlcreep.udfs", udfs, vba, SimpleNamespace(Name="book.xlsm"))
    declared = {name: getattr(udfs, name).__xlfunc__ for name in udfs.__all__}
    helps = {
        n: [x["category"], x["ret"]["doc"], *(a["doc"] for a in x["args"])]
        for n, x in declared.items()
    }
    json.dump({"results": results, "vba": vba.getvalue(), "helps": helps}, sys.stdout)


if __name__ == "__main__":
    main()
