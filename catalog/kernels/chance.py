"""Random numbers inside kernels: SplitMix64 (Steele, Lea and Flood 2014).

The stream is an array of one word that the caller seeds and passes in, so no global state is used.
"""

import numpy as np
from numpy.typing import NDArray

from catalog.kernels.jit import step

Stream = NDArray[np.uint64]

_QUANTILES = 1024
_EXPONENTIAL = -np.log((np.arange(_QUANTILES) + 0.5) / _QUANTILES)


def new_stream(rng: np.random.Generator) -> Stream:
    """Seed a stream for a kernel from a NumPy generator."""
    return rng.integers(2**64, size=1, dtype=np.uint64)


@step
def _next_word(stream: Stream) -> np.uint64:
    word = stream[0] + np.uint64(0x9E3779B97F4A7C15)
    stream[0] = word
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return word ^ (word >> np.uint64(31))


@step
def below(stream: Stream, bound: int) -> int:
    """A uniform integer in 0..bound-1, for a bound far under 2³²."""
    high = _next_word(stream) >> np.uint64(32)
    return np.int64((high * np.uint64(bound)) >> np.uint64(32))  # type: ignore[return-value]


@step
def uniform(stream: Stream) -> float:
    """A uniform number in [0, 1)."""
    return np.int64(_next_word(stream) >> np.uint64(11)) * 2.0**-53


@step
def allowance(stream: Stream) -> float:
    """How far uphill the next move may go, in units of the temperature.

    Accepting a change below an exponential variate is Metropolis's rule. Drawing it first lets a
    move be refused on its cheap terms alone, and a table of quantiles saves the logarithm.
    """
    return _EXPONENTIAL[below(stream, _QUANTILES)]
