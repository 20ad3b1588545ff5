"""exp, log, sine and Wright's omega. Plain numpy has them; for the compiler they are written out.

A call to the C library would take one cell at a time. These have no calls and no branches, so the
processor takes four or eight cells at once.
"""

import math

import numpy as np
from scipy.special import wrightomega

from xlcreep.compiled.cellwise import Value, Vector
from xlcreep.compiled.marks import compiled, compiled_for

_LN2, _LN2_REST = (
    0.6931471803691238,
    1.9082149292705877e-10,
)  # the first has zeros for its last bits
_PER_LN2 = 1 / math.log(2)
_FRACTION_BITS, _BIAS = 52, 1023  # of a double
_ROUNDER = 1.5 * 2.0**_FRACTION_BITS  # added to a number, it leaves the nearest integer in the bits
_BITS_OF_ROOT_HALF = 0x3FE6A09E667F3BCD
_LARGEST_POWER = 700.0  # of e, within the range of a double
_EXP_SERIES = tuple(1 / math.factorial(n) for n in range(13))
_SINE_SERIES = tuple((-1) ** n / math.factorial(2 * n + 1) for n in range(10))
_ATANH_SERIES = tuple(2 / (2 * n + 1) for n in range(10))
_LEAST_OMEGA = -100.0  # its logarithm: anything less is nothing, and might underflow slowly


def exp(x: Value) -> Value:
    return np.exp(x)


def log(x: Value) -> Value:
    return np.log(x)


def log1p(x: Value) -> Value:
    return np.log1p(x)


def power(base: Value, exponent: Value) -> Value:
    return base**exponent


def sine(x: Value) -> Value:
    """Of no more than a right angle."""
    return np.sin(x)


def omega(y: Vector, x: Vector) -> None:
    """Wright's: the x for which x + ln x = y."""
    wrightomega(y, out=x)


@compiled
def _cubic(c: tuple[float, ...], first: int, x: float) -> float:
    return (c[first] + c[first + 1] * x) + (c[first + 2] + c[first + 3] * x) * (x * x)


@compiled_for(exp)
def _exp(x: float) -> float:
    """2^k·e^r, with |r| ≤ ln 2/2."""
    x = np.minimum(np.maximum(x, -_LARGEST_POWER), _LARGEST_POWER)
    rounded = x * _PER_LN2 + _ROUNDER
    k = rounded - _ROUNDER
    r = x - k * _LN2 - k * _LN2_REST
    c, r4 = _EXP_SERIES, (r * r) * (r * r)
    series = _cubic(c, 0, r) + r4 * (_cubic(c, 4, r) + r4 * (_cubic(c, 8, r) + r4 * c[12]))
    bits = (np.float64(rounded).view(np.int64) + _BIAS) << _FRACTION_BITS
    return series * np.int64(bits).view(np.float64)


@compiled_for(log)
def _log(x: float) -> float:
    """k·ln 2 + ln m, with m within a factor of √2 of 1, and ln m = 2·atanh[(m − 1)/(m + 1)]."""
    bits = np.float64(x).view(np.int64)
    k = (bits - _BITS_OF_ROOT_HALF) >> _FRACTION_BITS
    m = np.int64(bits - (k << _FRACTION_BITS)).view(np.float64)
    s = (m - 1) / (m + 1)
    c, s2 = _ATANH_SERIES, s * s
    s8 = (s2 * s2) * (s2 * s2)
    series = _cubic(c, 0, s2) + s8 * (_cubic(c, 4, s2) + s8 * (c[8] + c[9] * s2))
    found = np.int32(k) * (_LN2 + _LN2_REST) + s * series
    return found + (x - x) if x > 0 else math.nan  # x − x keeps an infinity from passing


@compiled_for(log1p)
def _log1p(x: float) -> float:
    """With what rounding took from 1 + x put back."""
    rounded = 1 + x
    return log(rounded) + (x - (rounded - 1)) / rounded


@compiled_for(power)
def _power(base: float, exponent: float) -> float:
    return exp(exponent * log(base))


@compiled_for(sine)
def _sine(x: float) -> float:
    c, x2 = _SINE_SERIES, x * x
    x8 = (x2 * x2) * (x2 * x2)
    return x * (_cubic(c, 0, x2) + x8 * (_cubic(c, 4, x2) + x8 * (c[8] + c[9] * x2)))


@compiled
def _guess_at_omega(y: float) -> float:
    """Within 7%: a ratio of polynomials in e^y, or else the start of its series for large y."""
    small, large = exp(np.minimum(y, 1.0)), np.maximum(y, 1.0)
    if_small = small * (6 + 8 * small) / (6 + small * (14 + 5 * small))
    return if_small if y < 1 else large - log(large) * (1 - 1 / large)


@compiled
def _nearer_omega(y: float, x: float) -> float:
    """A step of the fourth order (Fritsch, Shafer and Crowley 1973)."""
    short = y - x - log(x)
    q = (1 + x) * (1 + x + 2 / 3 * short)
    return x + x * short * (q - short / 2) / ((1 + x) * (q - short))


@compiled_for(omega)
def _omega(y: Vector, x: Vector) -> None:
    """In short loops, since the processor can then overlap one turn with the next."""
    for i in range(len(y)):
        x[i] = _guess_at_omega(np.maximum(y[i], _LEAST_OMEGA))
    for _ in range(2):
        for i in range(len(y)):
            x[i] = _nearer_omega(np.maximum(y[i], _LEAST_OMEGA), x[i])
