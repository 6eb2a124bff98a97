"""How well `catalog.Engine` integrates under ``scipy.integrate.qmc_quad``, beside SciPy's engines.

Run ``python scripts/benchmarks/engine.py``. It prints errors, not times, so load does not matter.
The first run searches for any design that is not stored.
"""

from functools import partial

import numpy as np
from scipy.integrate import qmc_quad
from scipy.special import erf
from scipy.stats import qmc

import catalog

TRIALS = 50
SIZES = [(64, 2), (128, 5), (128, 16)]
ENGINES = {
    "Engine": catalog.Engine,
    "unbiased=True": partial(catalog.Engine, unbiased=True),
    "LatinHypercube": qmc.LatinHypercube,
    "Sobol": qmc.Sobol,
}


def integrands(d):
    """Each is a product of one function of every factor, so its integral is a power."""
    width = 2 / np.sqrt(d)
    return {
        "growth": (lambda x: np.exp(x.mean(axis=0)), (d * np.expm1(1 / d)) ** d),
        "bell": (
            lambda x: np.exp(-((width * (x - 0.5)) ** 2).sum(axis=0)),
            (np.sqrt(np.pi) * erf(width / 2) / width) ** d,
        ),
    }


def trial(engine, function, n):
    ends = np.zeros(engine.d), np.ones(engine.d)
    return qmc_quad(function, *ends, n_points=n, qrng=engine)


def main():
    print("Relative root-mean-square error (and its ratio to the reported standard error)")
    print(f"{'':16}" + "".join(f"{name:>18}" for name in ENGINES))
    for n, d in SIZES:
        for name, (function, exact) in integrands(d).items():
            line = f"{f'{n}×{d} {name}':16}"
            for engine in ENGINES.values():
                results = [trial(engine(d, rng=seed), function, n) for seed in range(TRIALS)]
                error, reported = np.sqrt(np.mean((np.array(results) - [exact, 0]) ** 2, axis=0))
                line += f"{f'{error / exact:.1e} ({error / reported:.1f})':>18}"
            print(line)
    print("\nRelative bias of the bell's mean over one draw, without unbiased=True")
    for n, d in SIZES:
        function, exact = integrands(d)["bell"]
        engine = catalog.Engine(d, rng=0)
        mean = np.mean([function(engine.random(n).T).mean() for _ in range(4 * TRIALS)])
        print(f"{f'{n}×{d}':16}{mean / exact - 1:18.1e}")


if __name__ == "__main__":
    main()
