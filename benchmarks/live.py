"""Time an edit in LibreOffice Calc, from the keystroke to the new verdict on the screen.

Run: python benchmarks/live.py
It needs Linux, with Debian's libreoffice-calc, python3-uno, libreoffice-gtk3, xvfb, xdotool and
openbox. Calc runs in a real window on a screen of its own, with a profile of its own.
"""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from speed import iconsol, seconds

from xlcreep.addin.calc.install import install
from xlcreep.compiled.entries import compile_all

ROOT = Path(__file__).parents[1]
sys.path.append(str(ROOT / "tests" / "helpers"))
from live_calc import Calc  # noqa: E402

WIDTH, HEIGHT = 1600, 1000
VERDICT = np.s_[225:290, 265:780]  # its pixels, in a window that fills the screen
QUIET = 2.5  # seconds with no call, after which Calc has finished with an edit
# The workbook, the cell of a layer's Cc, its values in turn, and the target in runs of iConsol.
EDITS = (
    ("templates/layered.xlsx", "E37", ("1.3", "0.9", "1.35", "0.95", "1.4", "1", "1.45"), 0.5),
    ("workbooks/tank.xlsx", "E38", ("0.7", "0.5", "0.75", "0.55", "0.8", "0.45", "0.85"), 1),
)


@contextmanager
def screen(folder):
    """Gives the screen's pixels, which change as it is drawn."""
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", f"{WIDTH}x{HEIGHT}x24", "-fbdir", folder]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        os.environ["DISPLAY"] = f":{server.stdout.readline().strip()}"
        with subprocess.Popen(["openbox"], stderr=subprocess.DEVNULL) as windows:
            try:
                drawn = np.memmap(folder / "Xvfb_screen0", np.uint8, "r")
                yield drawn[-WIDTH * HEIGHT * 4 :].reshape(HEIGHT, WIDTH, 4)
            finally:
                windows.terminate()
                server.terminate()


def hands(*words):
    subprocess.run(["xdotool", *map(str, words)], check=True)


def calls_once_quiet(calc):
    before = None
    while (now := calc.calls()) != before:
        before = now
        time.sleep(QUIET)
    return now


def edit(calc, pixels, cell, value):
    """Seconds to the verdict, the calls made by then, and all that the edit makes."""
    calc.select(cell)
    hands("type", value)
    first, old = calls_once_quiet(calc), pixels[VERDICT].copy()
    start = time.perf_counter()
    hands("key", "--delay", 0, "Return")
    while np.array_equal(pixels[VERDICT], old):
        if time.perf_counter() > start + 60:
            sys.exit(f"The verdict did not change when {cell} became {value}")
        time.sleep(0.005)
    taken, by_then = time.perf_counter() - start, calc.calls()
    return taken, by_then - first, calls_once_quiet(calc) - first


def main(folder):
    compile_all()
    install(folder / "profile")
    met = True
    with screen(folder) as pixels, Calc(folder / "profile", window=True) as calc:
        for name, cell, values, target in EDITS:
            calc.open(Path(shutil.copy(ROOT / name, folder)).as_uri(), False)
            time.sleep(2)
            hands("getactivewindow", "windowsize", WIDTH, HEIGHT, "windowmove", 0, 0)
            time.sleep(2)
            rounds = [
                (*edit(calc, pixels, cell, value), seconds(iconsol, repeats=1)) for value in values
            ]
            taken, early, calls, theirs = map(statistics.median, zip(*rounds, strict=True))
            met &= taken / theirs <= target
            print(
                f"{name}: {taken:.2f} s, {taken / theirs:.2f} runs of iConsol against {target}; "
                f"{early} calls before the verdict shows, and {calls} in all"
            )
    return met


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(not main(Path(scratch)))
