"""Estimate the mean flow through a borehole, in four batches of 20 runs.

This is the study in Section 5 of Chen and Qian (2018). Each slice gives an estimate of its own, and
together they give a better one. The less correlated the columns, the smaller both errors.

    python examples/borehole.py [REPLICATES]
"""

import argparse

import numpy as np

import catalog

#: The inputs, each uniform on its usual range. The paper takes the model from Morris et al. (1993).
RANGES = {
    "r_w": (0.05, 0.15),
    "r": (100, 50_000),
    "T_u": (63_070, 115_600),
    "H_u": (990, 1_110),
    "T_l": (63.1, 116),
    "H_l": (700, 820),
    "L": (1_120, 1_680),
    "K_w": (9_855, 12_045),
}
#: The paper's figure, from a million runs.
MEAN_FLOW = 77.652
#: The paper's Table 1: the root-mean-square errors of one slice, and of the whole design.
TABLE_1 = {
    "sl": (2.159, 1.013),
    "csl1": (0.644, 0.213),
    "csl2": (0.431, 0.185),
    "qcsl": (0.441, 0.121),
}


def flow(points):
    """The flow in m³ a year at points of the unit cube (Equation 5.1, whose r_u is r_w)."""
    low, high = np.array(list(RANGES.values())).T
    r_w, r, t_u, h_u, t_l, h_l, length, k_w = (low + (high - low) * points).T
    log_ratio = np.log(r / r_w)
    resistance = 1 + 2 * length * t_u / (log_ratio * r_w**2 * k_w) + t_u / t_l
    return 2 * np.pi * t_u * (h_u - h_l) / (log_ratio * resistance)


def errors(method, replicates, n=80, slices=4):
    """The root-mean-square error of one slice's mean flow, and of the whole design's."""
    misses = np.empty((replicates, slices))
    for seed in range(replicates):
        if method is None:
            design = catalog.get(n, len(RANGES), slices=slices, seed=seed)
        else:
            design = catalog.generate(n, len(RANGES), slices=slices, method=method, seed=seed)
        misses[seed] = flow(design.midpoints).reshape(slices, -1).mean(axis=1) - MEAN_FLOW
    # The slices are exchangeable, so every one of them counts towards the first figure.
    return np.sqrt(np.mean(misses**2)), np.sqrt(np.mean(misses.mean(axis=1) ** 2))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("replicates", type=int, nargs="?", default=1_000)
    replicates = parser.parse_args().replicates
    if replicates < 1:
        parser.error(f"replicates must be at least 1, got {replicates}")
    print(f"{'method':<8}{'slice':>8}{'paper':>8}{'whole':>8}{'paper':>8}")
    for method, (printed_slice, printed_whole) in TABLE_1.items():
        one, whole = errors(method, replicates)
        print(f"{method:<8}{one:8.3f}{printed_slice:8.3f}{whole:8.3f}{printed_whole:8.3f}")
    one, whole = errors(None, replicates)
    print(f"{'catalog':<8}{one:8.3f}{'':8}{whole:8.3f}")


if __name__ == "__main__":
    main()
