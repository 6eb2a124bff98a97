"""The time and quality of second-order designs that are built on request, at default effort.

    python scripts/benchmarks/second_order.py

The first sizes have twice as many runs as terms. It takes about a minute and a half.
"""

import time

import catalog

SEARCHES = [
    *(("anneal", (k + 1) * (k + 2), k, 0) for k in (3, 6, 9, 12)),
    *(("anneal", n, 12, 0) for n in (1_000, 2_048, 10_000)),
    ("anneal", 462, 20, 0),
    *(("maccalman", 25, 4, seed) for seed in range(5)),
]


def main() -> None:
    for method in ("anneal", "maccalman"):  # Compile the kernels, or load them.
        catalog.generate(60, 2, kind="second-order", method=method, seed=0, effort=0.01)
    columns = ("n", "k", "seed", "seconds", "rho_map_z", "max_vif", "maximin")
    print(f"{'method':<10}" + "".join(f"{name:>10}" for name in columns))
    for method, n, k, seed in SEARCHES:
        started = time.perf_counter()
        design = catalog.generate(n, k, kind="second-order", method=method, seed=seed)
        seconds, metrics = time.perf_counter() - started, design.metrics
        quality = f"{metrics.rho_map_z:10.4f}{metrics.max_vif:10.3f}{metrics.maximin:10.3f}"
        print(f"{method:<10}{n:10}{k:10}{seed:10}{seconds:10.1f}{quality}", flush=True)


if __name__ == "__main__":
    main()
