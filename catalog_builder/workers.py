"""Running a stream of jobs through joblib, on this machine's cores."""

from collections.abc import Iterable, Iterator
from concurrent.futures import BrokenExecutor
from typing import Any

from joblib import Parallel, delayed

from catalog_builder.jobs import Job, Outcome, perform

DIED = "its worker died, perhaps for lack of memory"


def stream(jobs: Iterable[Job], **options: Any) -> Iterator[Outcome]:
    """Outcomes as they come. Jobs are drawn only a few ahead of the workers."""
    # Quick jobs would teach joblib to batch, and it would then hand one worker many slow ones.
    parallel = Parallel(return_as="generator_unordered", batch_size=1, **options)
    return parallel(delayed(perform)(job) for job in jobs)


def run_locally(jobs: Iterator[Job], workers: int) -> Iterator[Outcome]:
    """Run jobs in ``workers`` processes, and carry on if one of them dies."""
    under_way: dict[Job, None] = {}

    def handed_out() -> Iterator[Job]:
        for job in jobs:
            under_way[job] = None
            yield job

    while True:
        try:
            for outcome in stream(handed_out(), n_jobs=workers):
                del under_way[outcome.job]
                yield outcome
            return
        except BrokenExecutor:
            # One death takes down the whole pool, and does not say which job was the cause.
            while under_way:
                yield _run_alone(under_way.popitem()[0], workers)


def _run_alone(job: Job, workers: int) -> Outcome:
    try:
        (outcome,) = stream([job], n_jobs=workers)
    except BrokenExecutor:
        return Outcome(job, error=DIED)
    return outcome
