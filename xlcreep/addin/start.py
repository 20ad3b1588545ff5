"""What the add-in's Python runs first.

xlwings' DLL hands over the environment in the system's code page, which spoils a path with other
letters. pywin32 cannot be imported without a TEMP folder, so the paths are mended before that.
"""

import os
import tempfile

from xlcreep.addin.lean import load_xlwings

_FOLDERS = ("TEMP", "TMP", "USERPROFILE", "APPDATA", "LOCALAPPDATA")


def _users_own_environment() -> dict[str, str]:
    import pywintypes  # noqa: F401 (finds pywin32's DLLs)
    import win32api
    import win32profile
    import win32security

    token = win32security.OpenProcessToken(win32api.GetCurrentProcess(), win32security.TOKEN_READ)
    return {k.upper(): v for k, v in win32profile.CreateEnvironmentBlock(token, False).items()}


def serve(class_id: str) -> None:
    if spoiled := [name for name in _FOLDERS if not os.path.isdir(os.environ.get(name, ""))]:  # noqa: PTH112
        own = _users_own_environment()
        os.environ.update({name: own[name] for name in spoiled if name in own})
    # Failing that, Python finds some folder that can be written.
    os.environ["TEMP"] = os.environ["TMP"] = tempfile.gettempdir()
    load_xlwings()
    from xlwings import com_server

    com_server.serve(class_id)
