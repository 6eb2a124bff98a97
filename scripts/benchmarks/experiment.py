"""What the search on discrete values gains and costs, and how soon `nolh get` answers.

    python scripts/benchmarks/experiment.py

"Scaled" is the design merely rounded, and "searched" what `experiment` delivers. "Cold" is a call
with an empty cache, which includes generating any design that is not stored; "again" finds the
design at once. Kernels are compiled beforehand. It takes under a minute.
"""

import os
import subprocess
import sys
import tempfile
import time
import warnings

import numpy as np

import catalog
from catalog.factors import Integers

# The runs, the continuous factors, and how many values each integer and categorical factor has.
CASES = {
    "33: 3 two-level, 3 five-level, 5 continuous": (33, 5, [2, 5] * 3, []),
    "129: 6 categorical, 14 continuous": (129, 14, [], [3, 4] * 3),
    "129: 10 categorical, 10 continuous": (129, 10, [], [3, 4] * 5),
    "129: 12 categorical, 8 continuous": (129, 8, [], [3, 4] * 6),
    "129: 20 categorical": (129, 0, [], [3, 4] * 10),
    "100,000: 2 categorical, 3 continuous": (100_000, 3, [], [3, 4]),
}
ISHIGAMI_INDICES = (0.3139, 0.4424, 0)


def factors(continuous: int, integers: list[int], categories: list[int]) -> dict[str, object]:
    specs = [Integers(1, count) for count in integers]
    specs += [list("abcd"[:count]) for count in categories] + [(0, 1)] * continuous
    return {f"x{j}": spec for j, spec in enumerate(specs)}


def searches() -> None:
    print(f"{'':<46}{'rho_map':>18}{'maximin':>18}{'seconds':>16}")
    print(
        f"{'runs: factors':<46}" + f"{'scaled':>9}{'searched':>9}" * 2 + f"{'cold':>9}{'again':>7}"
    )
    for label, (n, *counts) in CASES.items():
        named, seconds = factors(*counts), []
        with tempfile.TemporaryDirectory() as os.environ["NOLH_CACHE_DIR"]:
            for _ in range(2):
                started = time.perf_counter()
                after = catalog.experiment(named, n).attrs["metrics"]
                seconds.append(time.perf_counter() - started)
            before = catalog.scale(catalog.get(n, len(named)), named).attrs["metrics"]
        figures = [
            side.get(name, np.nan) for name in ("rho_map", "maximin") for side in (before, after)
        ]
        print(f"{label:<46}" + "".join(f"{x:9.3g}" for x in figures), end="")
        print(f"{seconds[0]:9.1f}{seconds[1]:7.1f}", flush=True)


def ishigami() -> None:
    from SALib.analyze import rbd_fast
    from SALib.test_functions import Ishigami

    problem = {"num_vars": 3, "names": ["x1", "x2", "x3"], "bounds": [[-np.pi, np.pi]] * 3}
    runs = catalog.experiment(problem, 1000).to_numpy()
    found = rbd_fast.analyze(problem, runs, Ishigami.evaluate(runs), seed=1)["S1"]
    error = np.abs(np.subtract(found, ISHIGAMI_INDICES)).max()
    print(f"Ishigami's first-order indices by rbd_fast, 1,000 runs: largest error {error:.3f}")


def start_up() -> None:
    scripts = {
        "import pyarrow.parquet": "import pyarrow.parquet",
        "nolh get -n 129 -k 22": "from catalog.cli import main; main('get -n129 -k22'.split())",
    }
    for label, script in scripts.items():
        seconds = []
        for _ in range(5):
            started = time.perf_counter()
            subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)
            seconds.append(time.perf_counter() - started)
        print(f"{label}, in a fresh process: {min(seconds):.2f} s, the best of 5")


def main() -> None:
    warnings.simplefilter("ignore", catalog.DesignWarning)
    with tempfile.TemporaryDirectory() as os.environ["NOLH_CACHE_DIR"]:
        catalog.experiment(factors(1, [2, 3], []), 11)
        ishigami()
        start_up()
    searches()


if __name__ == "__main__":
    main()
