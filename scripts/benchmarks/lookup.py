"""Time a stored lookup in a fresh process, and further lookups in a running one.

python scripts/benchmarks/lookup.py
"""

import statistics
import subprocess
import sys
import time

import numpy as np

import catalog

FRESH = {
    "`import pyarrow.parquet`": "import pyarrow.parquet",
    "`catalog.get(129, 22)`": "import catalog; catalog.get(129, 22).metrics.rho_map",
    "`nolh get -n 129 -k 22`": "from catalog.cli import main; main('get -n 129 -k 22'.split())",
}


def milliseconds(function, *arguments, **options) -> float:
    started = time.perf_counter()
    function(*arguments, **options)
    return 1e3 * (time.perf_counter() - started)


def main() -> None:
    rounds = [
        [
            milliseconds(
                subprocess.run, [sys.executable, "-c", code], capture_output=True, check=True
            )
            for code in FRESH.values()
        ]
        for _ in range(15)
    ]
    print("| In a fresh process | Median ms |\n|---|---|")
    for name, median in zip(FRESH, np.median(rounds, axis=0), strict=True):
        print(f"| {name} | {median:.0f} |")

    same = statistics.median(milliseconds(catalog.get, 129, 22) for _ in range(200))
    stored = catalog.index().query("kind == 'balanced' and n >= 8").sample(frac=1, random_state=0)
    each = [milliseconds(catalog.get, row.n, row.k) for row in stored.itertuples()]
    print(f"\n129×22 again: {same:.1f} ms")
    print(
        f"Each of {len(each):,} balanced designs once, in random order: median "
        f"{np.median(each):.1f} ms, 99th percentile {np.quantile(each, 0.99):.1f} ms, "
        f"slowest {max(each):.1f} ms"
    )


if __name__ == "__main__":
    main()
