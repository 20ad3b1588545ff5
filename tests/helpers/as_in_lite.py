"""Run a workbook's main.py on some calls, with a stand-in for Lite's decorators.

It takes JSON in the global `job` or on standard input, and prints the answers as JSON.
"""

import json
import sys
from types import SimpleNamespace


def answers(main, calls):
    declared = {}

    def func(function):
        declared[function.__name__] = function
        return function

    sys.modules["xlwings"] = SimpleNamespace(func=func, arg=lambda *_, **__: lambda f: f)
    exec(main, {"__name__": "main"})
    assert "site-packages" not in sys.modules["xlcreep"].__file__
    for name, arguments in calls:
        try:
            yield declared[name](*(x if isinstance(x, list) else [[x]] for x in arguments))
        except sys.modules["xlcreep.model.errors"].InputError as error:
            yield f"refused: {error}"


if __name__ == "__main__":
    print(json.dumps(list(answers(**json.loads(globals().get("job") or sys.stdin.read())))))
