"""The papers' searches, and the three ways to extend a design: quality and CPU time.

Run ``python scripts/benchmarks/paper_methods.py``, which takes under a minute. With ``--large`` it
also runs the largest sizes that ``cioppa`` and ``vmin`` accept, which takes some minutes more.
"""

import sys
import time
from functools import partial

import catalog

SEARCHES = [
    ("cioppa", 33, 11),
    ("cioppa", 65, 16),
    ("cioppa", 129, 22),
    ("vmin", 16, 12),
    ("vmin", 16, 14),
]
LARGE = [("cioppa", 1025, 23), ("vmin", 33, 32), ("vmin", 64, 63), ("vmin", 129, 62)]
METRICS = ("rho_map", "cond", "maximin", "ml2")


def report(label, make):
    started = time.process_time()
    design = make()
    seconds = time.process_time() - started
    figures = "".join(f"{value:10.4g}" for value in design.metrics.to_dict(METRICS).values())
    print(f"{label:34}{f'{design.n}×{design.k}':>8}{figures}{seconds:8.1f}", flush=True)
    return design


def load_kernels():
    """Keep compiling out of the times."""
    small = catalog.generate(17, 3, method="cioppa")
    catalog.generate(5, 2, method="vmin", seed=0)
    catalog.add_runs(catalog.add_factors(small, 1), 5)


def main():
    load_kernels()
    print(f"{'':34}{'size':>8}{''.join(f'{name:>10}' for name in METRICS)}{'CPU s':>8}")
    made = {
        (method, n, k): report(method, partial(catalog.generate, n, k, method=method, seed=0))
        for method, n, k in SEARCHES + (LARGE if "--large" in sys.argv else [])
    }
    orthogonal = catalog.generate(16, 12, method="steinberg-lin")
    report("steinberg-lin 16×12, add_factors", partial(catalog.add_factors, orthogonal, 2))
    old = made["cioppa", 33, 11]
    report("cioppa 33×11, stack by rotation", partial(catalog.stack, old, 2, rotate=True))
    report("cioppa 33×11, stack", partial(catalog.stack, old, 2))
    for count in (32, 16, 8):
        report("cioppa 33×11, add_runs", partial(catalog.add_runs, old, count))


if __name__ == "__main__":
    main()
