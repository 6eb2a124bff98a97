"""The sliced search beside csl2, and the tables and fitted rates of Chen and Qian (2018).

    python scripts/benchmarks/sliced.py [search] [tables] [rates]

With no argument it runs all three parts, in about two minutes. Only the first is timed.
"""

import argparse
import itertools
import runpy
import time
from pathlib import Path

import numpy as np

import catalog

BOREHOLE = runpy.run_path(str(Path(__file__).parents[2] / "examples" / "borehole.py"))
SIZES = [(36, 8, 4), (80, 8, 4), (150, 5, 3), (500, 10, 2), (500, 10, 10), (500, 10, 25)]
TABLE_2 = {"sl": (2.320, 1.205), "csl2": (0.492, 0.207), "qcsl": (0.563, 0.146)}
# Section 3.2: the intercept, and the slopes of log rho_rms on log(runs in a slice) and log(slices).
RATES = {
    "sl": {"slice": (0.01, -0.53, 0), "whole": (0.04, -0.52, -0.52)},
    "csl1": {"slice": (-0.35, -1.05, 0), "whole": (-0.27, -1.09, -0.48)},
    "csl2": {"slice": (-0.29, -0.99, -0.98), "whole": (-0.15, -1.06, -1.42)},
}


def search() -> None:
    catalog.generate(60, 2, slices=2, seed=0, effort=0.01)  # Compile the kernels, or load them.
    names = ("rho_map_slice", "rho_map", "maximin", "cd2")
    print(f"{'size':<28}{'method':<8}{'seconds':>8}" + "".join(f"{name:>14}" for name in names))
    for (n, k, slices), (method, count) in itertools.product(SIZES, [("csl2", 20), ("anneal", 1)]):
        started = time.perf_counter()
        designs = [
            catalog.generate(n, k, slices=slices, method=method, seed=seed) for seed in range(count)
        ]
        seconds = (time.perf_counter() - started) / count
        means = (np.mean([getattr(design.metrics, name) for design in designs]) for name in names)
        figures = "".join(f"{mean:14.5f}" for mean in means)
        print(f"{designs[0].size!s:<28}{method:<8}{seconds:8.2f}{figures}", flush=True)


def tables() -> None:
    print(f"{'table':<6}{'method':<8}{'slice':>8}{'paper':>8}{'whole':>8}{'paper':>8}")
    for number, n, table in (1, 80, BOREHOLE["TABLE_1"]), (2, 64, TABLE_2):
        for method, printed in table.items():
            pairs = zip(BOREHOLE["errors"](method, 1_000, n), printed, strict=True)
            figures = "".join(f"{ours:8.3f}{theirs:8.3f}" for ours, theirs in pairs)
            print(f"{number:<6}{method:<8}{figures}", flush=True)


def rates() -> None:
    grid = list(itertools.product((10, 20, 50, 100), (5, 10, 20, 50))) * 20
    predictors = np.column_stack([np.ones(len(grid)), np.log(grid)])
    print(f"{'method':<8}{'of':<7}{'intercept, log runs, log slices':<34}paper")
    for method, printed in RATES.items():
        designs = [
            catalog.generate(runs * slices, 4, slices=slices, method=method, seed=seed)
            for seed, (runs, slices) in enumerate(grid)
        ]
        for part, theirs in printed.items():
            runs = (d.levels[: d.n // d.slices if part == "slice" else d.n] for d in designs)
            pairs = np.array([np.corrcoef(x.T)[np.triu_indices(4, 1)] for x in runs])
            ours = np.linalg.lstsq(predictors, np.log(np.mean(pairs**2, axis=1)) / 2)[0]
            fits = ("".join(f"{value:7.2f}" for value in fit) for fit in (ours, theirs))
            print(f"{method:<8}{part:<7}{next(fits):<32}{next(fits)}", flush=True)


def main() -> None:
    parts = {part.__name__: part for part in (search, tables, rates)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", metavar="part", help=", ".join(parts))
    chosen = parser.parse_args().parts or parts
    if unknown := set(chosen) - set(parts):
        parser.error(f"no part {min(unknown)!r}; choose from {', '.join(parts)}")
    for name in chosen:
        parts[name]()
        print()


if __name__ == "__main__":
    main()
