"""Time the first compilation, and `generate` at default effort from 33×11 to 100,000×5.

    python scripts/benchmarks/generation.py

Each size runs in its own process, after a warm-up, so that its peak memory is its own.
"""

import os
import resource
import subprocess
import sys
import tempfile
import time

import catalog

SMALL = [(10, 9), (18, 9), (64, 63), (129, 22)]
SIZES = {
    "balanced": [*SMALL, (33, 11), (130, 30), (300, 60), (129, 128), (1025, 172), (100_000, 5)],
    "orthogonal": SMALL,
    "foldover": [(129, 22)],
}


def first_use() -> float:
    """Seconds for a fresh process with no compiled kernels to generate and measure a design."""
    with tempfile.TemporaryDirectory() as empty:
        code = "import catalog; repr(catalog.generate(33, 11, effort=0.01))"
        started = time.perf_counter()
        subprocess.run(
            [sys.executable, "-c", code], env=os.environ | {"NUMBA_CACHE_DIR": empty}, check=True
        )
        return time.perf_counter() - started


def one(kind: str, n: int, k: int) -> None:
    repr(catalog.generate(8, 7, seed=0, effort=0.001))
    started = time.perf_counter()
    metrics = catalog.generate(n, k, kind=kind, seed=0).metrics
    seconds = time.perf_counter() - started
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    maximin = f"{metrics.maximin:.3f}" if n <= 2_000 else ""
    print(
        f"| {kind} | {n:,}×{k} | {seconds:.1f} | {megabytes:.0f} "
        f"| {metrics.rho_map:.2g} | {maximin} |"
    )


def main() -> None:
    print(f"First use, with compilation: {first_use():.1f} s\n")
    print("| Kind | n×k | Seconds | Peak MB | rho_map | maximin |\n|---|---|---|---|---|---|")
    for kind, sizes in SIZES.items():
        for n, k in sizes:
            sys.stdout.flush()
            subprocess.run([sys.executable, __file__, kind, str(n), str(k)], check=True)


if __name__ == "__main__":
    if len(sys.argv) > 1:
        one(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]))
    else:
        main()
