"""The layered consolidation problem solved exactly in depth, in the Laplace domain.

Within a segment the transformed equation has hyperbolic solutions, so there is no mesh. Matching
the flow at the faces gives one banded system for each s. Its unknown at a face is the soil's gain
in effective stress and, with well resistance, the drain's too: one or two "fields".
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import solve_banded

from xlcreep.consolidation.column import LinearColumn, drain_outlets
from xlcreep.model.arrays import Complexes, Flags, Floats, finite


@dataclass(frozen=True)
class Drive:
    """One stage, as the gains in effective stress that it allows from t = 0 (kPa).

    Those are its load plus the suction: at open `faces`, in an ideal `drain`, and at the `outlets`
    of a drain with well resistance. Where the load varies with depth, all three count from one
    reference load, and `shortfall` is how far each segment's own lies under that.
    """

    faces: Floats
    drain: float
    outlets: Floats
    shortfall: Floats | None = None

    def scaled(self, share: float) -> "Drive":
        shortfall = None if self.shortfall is None else share * self.shortfall
        return Drive(share * self.faces, share * self.drain, share * self.outlets, shortfall)


@dataclass(frozen=True)
class GainAtAnInstant:
    """The gain in a column without drains at one instant: Σ weight·(transform at s).

    `weighted_base` is the part of each segment's transform that does not vary with depth.
    """

    s: Complexes
    weighted_base: Complexes
    weighted_faces: Complexes


@np.errstate(all="ignore")
def solve(
    column: LinearColumn, s: Complexes, drive: Drive, state: GainAtAnInstant | None = None
) -> tuple[Complexes, Complexes]:
    """The transformed gain at each face and its mean over each segment, by s.

    At a face it is the reference load less the pore pressure. The column starts from `state`, or
    from no gain.
    """
    shape = column.geometry
    step = (1 / s)[:, None]
    held = drive.faces * step
    storage = s[:, None] * column.mv
    rates, vectors, conductance = _modes(column, storage)
    fields = rates.shape[-1]

    half = rates * shape.thickness[:, None] / 2
    fall = np.expm1(-2 * half)  # one exponential gives every hyperbolic function
    tanh = -fall / (2 + fall)
    into = vectors * np.sqrt(conductance)[..., None]

    def matrix(of_mode: np.ndarray) -> Complexes:
        return np.einsum("snim,snm,snjm->snij", into, of_mode, into)

    def apply(of_mode: np.ndarray, values: Complexes) -> Complexes:
        return np.einsum("snim,snm->sni", into, of_mode * np.einsum("snjm,snj->snm", into, values))

    # A particular solution in each segment: its even part at the ends, its mean, and what it
    # adds to the balance of flow at the segment's top and base.
    even = np.zeros((*storage.shape, fields), dtype=complex)
    shortfall = 0.0 if drive.shortfall is None else drive.shortfall
    if fields == 1:
        even[..., 0] = column.sink * (drive.drain - shortfall) * step / (storage + column.sink)
    mean: Complexes = even[..., 0].copy()
    if drive.shortfall is not None:
        even += (shortfall * step)[..., None]
    push_top = push_base = apply(rates * tanh, even)
    if state is not None:
        even_part, odd_part, even_flow, odd_flow, mean_part = _remains(column, s, state, fields)
        symmetric = apply(rates * tanh, even_part) - conductance * even_flow
        antisymmetric = apply(rates / tanh, odd_part) - conductance * odd_flow
        push_top, push_base = (
            push_top + symmetric - antisymmetric,
            push_base + symmetric + antisymmetric,
        )
        even, mean = even + even_part, mean + mean_part

    fixed = shape.open[:, None]
    known = held[..., None]
    if fields == 2:
        outlets = drain_outlets(shape.drained, shape.in_drain)
        fixed = np.column_stack([shape.open, outlets | ~np.append(True, shape.in_drain)])
        known = np.stack([held, drive.outlets * step], axis=-1)
    diagonal = matrix(rates * (tanh + 1 / tanh) / 2)
    across = matrix(rates * 2 * (1 + fall) / (fall * (2 + fall)))
    faces = _match(diagonal, across, push_top, push_base, fixed, known)

    ends = (faces[:, 1:] + faces[:, :-1]) / 2 - even
    mean += apply(tanh / half, ends)[..., 0] / column.flow
    return finite(faces[..., 0]), finite(
        np.where(shape.drained, held[:, 1:] - shortfall * step, mean)
    )


def _modes(column: LinearColumn, storage: Complexes) -> tuple[Complexes, Complexes, np.ndarray]:
    """Decay rates in depth, their unit vectors over the fields, and each field's conductance."""
    soil = (storage + column.sink) / column.flow
    if not column.well:
        return np.sqrt(soil)[..., None], np.ones((*soil.shape, 1, 1), complex), column.flow[:, None]
    in_drain = column.geometry.in_drain
    drain = np.maximum(column.sink / column.well, 1e-60)
    coupling = -column.sink / np.sqrt(column.flow * column.well)
    # Jacobi's rotation of the symmetric 2×2 matrix, arranged to avoid cancellation.
    gap = drain - soil
    root = np.sqrt(gap**2 + 4 * coupling**2)
    tangent = 2 * coupling / np.where((gap * root.conj()).real >= 0, gap + root, gap - root)
    first, second = soil - tangent * coupling, drain + tangent * coupling
    product = storage / column.flow * drain
    larger = np.abs(first) >= np.abs(second)
    big = np.where(larger, first, second)
    squares = [np.where(larger, big, product / big), np.where(larger, product / big, big)]
    cosine = 1 / np.sqrt(1 + tangent**2)
    sine = tangent * cosine
    vectors = np.stack([np.stack([cosine, sine], -1), np.stack([-sine, cosine], -1)], -2)
    conductance = np.column_stack([column.flow, np.where(in_drain, column.well, 0.0)])
    return np.sqrt(np.stack(squares, -1)), vectors, conductance


def _remains(
    column: LinearColumn, s: Complexes, state: GainAtAnInstant, fields: int
) -> tuple[Complexes, ...]:
    """The particular solution that a starting state leaves: the same shapes, rescaled."""
    rate = np.sqrt(state.s[:, None] * column.mv / column.flow)
    half = rate * column.geometry.thickness / 2
    tanh = np.tanh(half)
    even = (state.weighted_faces[:, 1:] + state.weighted_faces[:, :-1]) / 2 - state.weighted_base
    odd = (state.weighted_faces[:, 1:] - state.weighted_faces[:, :-1]) / 2
    follow = np.zeros_like(rate)
    if fields == 2:
        follow = column.sink / (column.sink - column.well * rate**2)
    gap = (s[:, None] - state.s)[..., None] * column.mv + column.sink * (1 - follow)
    shares = np.stack([np.ones_like(follow), follow][:fields], -1)
    shapes = np.stack([even, odd, even * rate * tanh, odd * rate / tanh, even * tanh / half])
    parts = np.einsum("skn,qkn,kni->qsni", column.mv / gap, shapes, shares, optimize=True)
    return (*parts[:4], parts[4, ..., 0])


def _match(
    diagonal: Complexes,
    across: Complexes,
    push_top: Complexes,
    push_base: Complexes,
    fixed: Flags,
    known: Complexes,
) -> Complexes:
    """Solve the balance of flow at every face, for all s at once, as one banded system."""
    count, segments, fields, _ = diagonal.shape
    known = np.where(fixed, known, 0)
    free = ~fixed
    right = np.zeros((count, segments + 1, fields), dtype=complex)
    own = np.zeros((count, segments + 1, fields, fields), dtype=complex)
    own[:, :-1] = diagonal
    own[:, 1:] += diagonal
    right[:, :-1] = push_top - np.einsum("snij,snj->sni", across, known[:, 1:])
    right[:, 1:] += push_base - np.einsum("snij,snj->sni", across, known[:, :-1])
    right -= np.einsum("snij,snj->sni", own, known)

    width = 2 * fields - 1
    bands = np.zeros((2 * width + 1, count, segments + 1, fields), dtype=complex)
    for i in range(fields):
        for j in range(fields):
            bands[width + i - j, :, :, j] = np.where(free[:, i] & free[:, j], own[..., i, j], 0)
            link = np.where(free[:-1, i] & free[1:, j], across[..., i, j], 0)
            bands[width + i - j - fields, :, 1:, j] = link
            bands[width + j - i + fields, :, :-1, i] = link
    bands[width][:, fixed] = 1
    solution = solve_banded(
        (width, width),
        bands.reshape(2 * width + 1, -1),
        np.where(fixed, known, right).ravel(),
        overwrite_ab=True,
        overwrite_b=True,
        check_finite=False,
    )
    return solution.reshape(right.shape)
