"""A running LibreOffice Calc that a test or a benchmark can type in. Linux only."""

import json
import os
import secrets
import signal
import subprocess
from contextlib import suppress
from functools import partial
from pathlib import Path

from xlcreep.addin.calc.office import environment

DEBIAN_PYTHON = "/usr/bin/python3"


class Calc:
    """Use it in a `with` block. Its methods are those of `Hands`, in calc_hands.py."""

    def __init__(self, profile, window=False, env=None):
        pipe = f"xlcreep{secrets.token_hex(4)}"
        command = ["soffice", f"-env:UserInstallation={profile.as_uri()}", "--norestore"]
        command += ["--nologo", "--nodefault"] if window else ["--headless"]
        quiet = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
        self.office = subprocess.Popen(
            [*command, f"--accept=pipe,name={pipe};urp;"],
            start_new_session=True,
            env=env or environment(),
            **quiet,
        )
        self.hands = subprocess.Popen(
            [DEBIAN_PYTHON, "-B", Path(__file__).with_name("calc_hands.py"), pipe],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.hands.kill()
        self.hands.communicate()
        with suppress(ProcessLookupError):
            os.killpg(self.office.pid, signal.SIGKILL)
        self.office.wait()

    def _do(self, *command):
        print(json.dumps(command), file=self.hands.stdin, flush=True)
        return json.loads(self.hands.stdout.readline())

    def __getattr__(self, method):
        return partial(self._do, method)

    def workers(self):
        """The process numbers of xlcreep's Pythons that this Calc has started."""
        found = []
        for folder in Path("/proc").glob("[0-9]*"):
            with suppress(OSError):
                is_worker = b"xlcreep.addin.calc.worker" in (folder / "cmdline").read_bytes()
                if is_worker and os.getsid(int(folder.name)) == self.office.pid:
                    found.append(int(folder.name))
        return found

    def calls(self):
        """How many calls Python has answered: it writes once for each."""
        (worker,) = self.workers()
        counts = dict(x.split(": ") for x in Path(f"/proc/{worker}/io").read_text().splitlines())
        return int(counts["syscw"])
