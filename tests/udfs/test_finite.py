"""No result depends on floating-point flags, and none is ever infinite."""

import numpy as np
import pytest
from support import rows, terzaghi

from xlcreep import InputError, Layer, Profile, Site, Stage, hypothesis_b, udfs
from xlcreep.model.memory import forget
from xlcreep.sheets.book import Book, Calculation
from xlcreep.sheets.finish import finish
from xlcreep.sheets.sheet import Sheet

HALF = {"thickness": 5, "mv": 1e-3, "cv": 0.1}


def test_a_flag_raised_for_a_right_answer_does_no_harm(monkeypatch):
    def tanh_as_on_windows(x, tanh=np.tanh):
        np.exp(np.array([1e3]))
        return tanh(x)

    monkeypatch.setattr(np, "tanh", tanh_as_on_windows)
    forget()
    early = pytest.approx(terzaghi([1e-5])[0], rel=1e-4)
    assert (
        hypothesis_b(Site(Profile([Layer(**HALF)] * 2), [Stage(load=100)])).settlement(0.01)
        == early
    )
    assert udfs.SETTLE_B(0.01, rows(HALF, HALF), 100) == early


@pytest.mark.parametrize(
    "call",
    [
        lambda: udfs.PC_UPDATE(20, 0, 60, 60, 0.0701, 0.07, 1),
        lambda: udfs.SINGH_MITCHELL([1, 2], 0.9, 1, 1e4, 0.5),
        lambda: udfs.CELMA_SC(1, 1e3, 0, 1e3),
    ],
)
def test_an_overflow_is_an_error(call):
    with pytest.raises(InputError, match="no finite answer"):
        call()


def test_a_sheet_that_fails_gives_the_failing_cells_own_message():
    sheet = Sheet(Book("test"), "Sheet", "Title")
    texts = ('IFERROR(TEOP(-1,4),"")', "TEOP([last],-2)", "TEOP(1,-3)")
    sheet.book.scope["last"] = sheet.here(len(texts))
    for column, text in enumerate(texts, 1):
        sheet.book.calculations.append(Calculation(sheet.here(column), sheet.book.scope, text))
    with pytest.raises(InputError, match="drainage_path is -3"):
        finish(sheet.book)
