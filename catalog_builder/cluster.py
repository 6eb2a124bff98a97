"""Running a stream of jobs through joblib, on a Dask cluster."""

import asyncio
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from functools import partial
from typing import Any

from distributed import Client, KilledWorker
from joblib import ParallelBackendBase

from catalog_builder.jobs import Job, Outcome
from catalog_builder.workers import DIED, stream

_PATIENCE_FOR_WORKERS_SECONDS = 600


class _DaskBackend(ParallelBackendBase):
    """A joblib back end that answers for every task.

    joblib's own Dask back end waits for ever on a task that Dask has given up on.
    """

    supports_retrieve_callback = True

    def __init__(self, client: Client) -> None:
        super().__init__()
        self.client = client
        # Told of one worker, joblib would run the jobs in this process.
        self.threads = max(2, sum(client.nthreads().values()))

    def effective_n_jobs(self, n_jobs: int) -> int:
        return self.threads

    def submit(self, func: Any, callback: Callable[[object], None]) -> Future[None]:
        async def follow() -> None:
            answer: object
            try:
                answer = await self.client.submit(func, pure=False)
            except KilledWorker:
                answer = [Outcome(job, error=DIED) for _, (job,), _ in func.items]
            except (Exception, asyncio.CancelledError) as error:
                answer = error
            # The callback draws the next job, which can mean planning a shard.
            await asyncio.to_thread(callback, answer)

        loop: Any = self.client.loop
        return asyncio.run_coroutine_threadsafe(follow(), loop.asyncio_loop)

    def retrieve_result_callback(self, answer: object) -> object:
        if isinstance(answer, BaseException):
            raise OSError(f"the cluster failed ({answer!r}); run the build again to resume")
        return answer


def run_on_cluster(jobs: Iterator[Job], scheduler: str) -> Iterator[Outcome]:
    """Run jobs on all the workers of the scheduler at an address."""
    with Client(scheduler, set_as_default=False) as client:
        client.wait_for_workers(1, timeout=_PATIENCE_FOR_WORKERS_SECONDS)
        backend = _DaskBackend(client)
        run = partial(stream, n_jobs=backend.threads, backend=backend, pre_dispatch="4*n_jobs")
        suspects = []
        for outcome in run(jobs):
            if outcome.error == DIED:
                suspects.append(outcome.job)
            else:
                yield outcome
        # Dask moves a dead worker's jobs to another, but after a few deaths it blames them all,
        # even those that were only queued behind the cause.
        for job in suspects:
            yield from run([job])
