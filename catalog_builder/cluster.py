"""Running a stream of jobs through joblib, on a Dask cluster."""

import asyncio
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future
from typing import Any

from distributed import Client, KilledWorker
from joblib._dask import DaskDistributedBackend

from catalog_builder.jobs import Job, Outcome
from catalog_builder.workers import DIED, stream

_PATIENCE_FOR_WORKERS_SECONDS = 600


class _Backend(DaskDistributedBackend):
    """Reports the tasks that Dask gives up on, for which joblib would wait for ever.

    Dask itself moves a dead worker's tasks to another, until one task has killed several.
    """

    def submit(self, func: Any, callback: Callable[[object], None]) -> Future[Any]:
        def report(future: Future[Any]) -> None:
            if isinstance(error := future.exception(), KilledWorker):
                callback([Outcome(job, error=DIED) for _, (job,), _ in func.items])
            elif error:
                callback(error)

        future = super().submit(func, callback)
        future.add_done_callback(report)
        return future


def run_on_cluster(jobs: Iterator[Job], scheduler: str) -> Iterator[Outcome]:
    """Run jobs on all the workers of the scheduler at an address."""
    with Client(scheduler, set_as_default=False) as client:
        backend = _Backend(client=client, wait_for_workers_timeout=_PATIENCE_FOR_WORKERS_SECONDS)
        # joblib runs jobs in this process if it counts one worker, so never let it count one.
        threads = max(2, backend.effective_n_jobs(-1))
        backend.effective_n_jobs = lambda _: threads
        try:
            yield from stream(jobs, backend=backend, n_jobs=-1, pre_dispatch="4*n_jobs")
        except (CancelledError, asyncio.CancelledError) as error:
            raise OSError(f"lost the scheduler at {scheduler}; run again to resume") from error
