"""The refusal of a construction that exists only for some numbers of runs."""

from collections.abc import Callable, Mapping

from catalog.request import MAX_CELLS, Request


def nearest_sizes(request: Request, most_factors: Mapping[int, int]) -> str:
    """Name the sizes next to a request, given the most factors at each number of runs.

    >>> nearest_sizes(Request(17, 9), {9: 4, 17: 7, 33: 11})
    'the nearest sizes that it builds are 17×7 and 33×9'
    """
    n, k = request.n, request.k
    widths = {runs: min(k, most, MAX_CELLS // runs) for runs, most in most_factors.items()}
    wide_enough = [runs for runs, width in widths.items() if width == k]
    fewer = [runs for runs in wide_enough if runs < n] or [runs for runs in widths if runs <= n]
    more = [runs for runs in wide_enough if runs > n] or [runs for runs in widths if runs > n]
    nearest = sorted(fewer)[-1:] + sorted(more)[:1]
    sizes = " and ".join(f"{runs}×{widths[runs]}" for runs in nearest)
    if len(nearest) == 1:
        return f"the nearest size that it builds is {sizes}"
    return f"the nearest sizes that it builds are {sizes}"


def only_at(most_factors: Mapping[int, int], rule: str) -> Callable[[Request], str | None]:
    """The refusal of a method with a table of sizes, which ``rule`` puts in words."""

    def refusal(request: Request) -> str | None:
        if request.k <= most_factors.get(request.n, 0):
            return None
        return f"it needs {rule}; {nearest_sizes(request, most_factors)}"

    return refusal
