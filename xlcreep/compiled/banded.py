"""Systems in which each cell is tied to its neighbours. Plain numpy asks LAPACK.

A tie is given by face, from the top of the first cell to the base of the last, and is zero at both.
`rights` holds one or two right-hand sides. Each is replaced by its solution, or by NaN or infinity
if there is none. Every diagonal outweighs the rest of its column, so no pivoting is needed.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg.lapack import dgbsv, dgtsv

from xlcreep.compiled.cellwise import Matrix, Vector
from xlcreep.compiled.marks import compiled_for

SPARE_ROWS = 4  # that a compiled solve works in


class Chain(NamedTuple):
    """diagonal[i]·x[i] − from_upper[i]·x[i − 1] − from_lower[i + 1]·x[i + 1] = rights[i]."""

    from_upper: Vector
    diagonal: Vector
    from_lower: Vector
    rights: Matrix


def _end_to_end(chain: Chain) -> tuple[Vector, Vector, Vector, Matrix]:
    """Nothing ties the last cell of a column to the next column, so a batch is one system."""
    lower = -chain.from_upper[1:].ravel("F")[:-1]
    upper = -chain.from_lower[1:].ravel("F")[:-1]
    rights = chain.rights.T.swapaxes(0, -2).reshape(-1, len(chain.rights), order="F")
    return lower, chain.diagonal.ravel("F"), upper, rights


def _put_back(solved: Matrix, zero_pivot: int, chain: Chain) -> None:
    """LAPACK stops at a zero pivot, and leaves the rest unsolved."""
    for right, own in zip(chain.rights, solved.T, strict=True):
        right[:] = np.nan if zero_pivot else own.reshape(right.shape, order="F")


def _failed_together(solved: Matrix, zero_pivot: int, chain: Chain) -> bool:
    """A NaN spreads through a joined system, so then each column must be solved alone."""
    return chain.diagonal.ndim > 1 and (bool(zero_pivot) or not np.isfinite(solved).all())


def _one_by_one(solve: Callable[..., None], *arguments: Any) -> None:
    for column in range(arguments[0].diagonal.shape[-1]):
        solve(
            *(
                Chain(*(row[..., column] for row in x)) if isinstance(x, Chain) else x[..., column]
                for x in arguments
            )
        )


def solve_chain(chain: Chain, spare: Matrix) -> None:
    *_, solved, zero_pivot = dgtsv(*_end_to_end(chain))
    if _failed_together(solved, zero_pivot, chain):
        _one_by_one(solve_chain, chain, spare)
    else:
        _put_back(solved, zero_pivot, chain)


@compiled_for(solve_chain)
def _solve_chain(chain: Chain, spare: Matrix) -> None:
    """Thomas's algorithm. Both sides go in one sweep, and may be the same row."""
    cells, x, y, on_next = len(chain.diagonal), chain.rights[0], chain.rights[-1], spare[0]
    per_pivot = last_x = last_y = 0.0
    for i in range(cells):
        tie = chain.from_upper[i]
        per_pivot = 1 / (chain.diagonal[i] - tie * chain.from_lower[i] * per_pivot)
        last_x, last_y = (x[i] + tie * last_x) * per_pivot, (y[i] + tie * last_y) * per_pivot
        x[i], y[i], on_next[i] = last_x, last_y, chain.from_lower[i + 1] * per_pivot
    for i in range(cells - 2, -1, -1):
        last_x, last_y = x[i] + on_next[i] * last_x, y[i] + on_next[i] * last_y
        x[i], y[i] = last_x, last_y


def solve_ladder(first: Chain, second: Chain, rungs: Vector, spare: Matrix) -> None:
    """Two chains, each of whose equations also has −rungs[i] times the other's x[i]."""
    cells, sides = first.diagonal.size, len(first.rights)
    bands, rights = np.zeros((7, 2 * cells), order="F"), np.empty((2 * cells, sides))
    for n, chain in enumerate((first, second)):  # their unknowns take turns
        lower, diagonal, upper, own = _end_to_end(chain)
        bands[2, 2 + n :: 2], bands[4, n::2], bands[6, n:-2:2] = upper, diagonal, lower
        rights[n::2] = own
    bands[3, 1::2] = bands[5, 0::2] = -rungs.ravel("F")
    *_, solved, zero_pivot = dgbsv(2, 2, bands, rights, overwrite_ab=True, overwrite_b=True)
    if _failed_together(solved, zero_pivot, first):
        _one_by_one(solve_ladder, first, second, rungs, spare)
    else:
        _put_back(solved[0::2], zero_pivot, first)
        _put_back(solved[1::2], zero_pivot, second)


@compiled_for(solve_ladder)
def _solve_ladder(first: Chain, second: Chain, rungs: Vector, spare: Matrix) -> None:
    """Thomas's algorithm on 2 by 2 blocks. The inverse of each pivot is [[a, b], [c, d]]."""
    cells = len(rungs)
    a = b = c = d = 0.0
    for i in range(cells):
        own_first = first.diagonal[i] - first.from_upper[i] * a * first.from_lower[i]
        own_second = second.diagonal[i] - second.from_upper[i] * d * second.from_lower[i]
        on_second = rungs[i] + first.from_upper[i] * b * second.from_lower[i]
        on_first = rungs[i] + second.from_upper[i] * c * first.from_lower[i]
        per_determinant = 1 / (own_first * own_second - on_second * on_first)
        a, b = own_second * per_determinant, on_second * per_determinant
        c, d = on_first * per_determinant, own_first * per_determinant
        spare[0, i], spare[1, i], spare[2, i], spare[3, i] = a, b, c, d
    for row in range(len(first.rights)):
        x, y = first.rights[row], second.rights[row]
        last_x = last_y = 0.0
        for i in range(cells):
            p, q = x[i] + first.from_upper[i] * last_x, y[i] + second.from_upper[i] * last_y
            last_x = x[i] = spare[0, i] * p + spare[1, i] * q
            last_y = y[i] = spare[2, i] * p + spare[3, i] * q
        for i in range(cells - 2, -1, -1):
            p, q = first.from_lower[i + 1] * x[i + 1], second.from_lower[i + 1] * y[i + 1]
            x[i] += spare[0, i] * p + spare[1, i] * q
            y[i] += spare[2, i] * p + spare[3, i] * q
