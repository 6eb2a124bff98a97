"""A bounded pool of worker processes, in which one job can be killed without harm to the others.

The standard library's pool and joblib's both fail every job when one process dies.
"""

import asyncio
import logging
import multiprocessing
import threading
import time
from collections.abc import Awaitable, Callable, Hashable, Sequence
from concurrent.futures import ThreadPoolExecutor
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any, TypeVar

from catalog.web.limits import Limits
from catalog.web.problems import UNEXPECTED, Problem
from catalog.web.worker import Report, work

_Result = TypeVar("_Result")

# Starting and compiling are off a job's clock. This bounds each spell of them.
_PREPARATION_SECONDS = 600
_STOPPING = "the server is stopping; try again when it is back"

_log = logging.getLogger("catalog.web")


class Shared:
    """Work under way, by key, so that whoever asks for the same joins in."""

    def __init__(self) -> None:
        self._tasks: dict[Hashable, asyncio.Future[Any]] = {}

    def __len__(self) -> int:
        return len(self._tasks)

    def __contains__(self, key: Hashable) -> bool:
        return key in self._tasks

    async def join(self, key: Hashable, start: Callable[[], Awaitable[_Result]]) -> _Result:
        if key not in self._tasks:
            self._tasks[key] = asyncio.ensure_future(start())
            self._tasks[key].add_done_callback(lambda _: self._tasks.pop(key))
        return await asyncio.shield(self._tasks[key])  # One who leaves cancels nothing.


class Pool:
    """Runs functions in processes that have imported ``modules``. Use it from one event loop."""

    def __init__(self, limits: Limits, modules: Sequence[str] = ()) -> None:
        self._limits = limits
        self._workers = [_Worker(modules) for _ in range(limits.workers)]
        # A stack, so that a quiet server keeps to one warm process and never starts the others.
        self._idle = self._workers[::-1]
        self._threads = ThreadPoolExecutor(limits.workers, "nolh-pool")
        self._jobs = Shared()

    def __len__(self) -> int:
        """The number of jobs that are running or waiting."""
        return len(self._jobs)

    def open(self) -> None:
        """Start the first worker ahead of its first job."""
        self._workers[0].connect()

    def close(self) -> None:
        """Kill the workers. Jobs that are running or waiting fail."""
        for worker in self._workers:
            worker.retire()

    async def run(self, function: Callable[..., _Result], *arguments: Hashable) -> _Result:
        """The function's result, or a `Problem`. Equal calls at one time share one job."""
        job = function, arguments
        if job not in self._jobs and len(self) >= self._limits.workers + self._limits.queue:
            raise Problem(503, "the server is busy with other searches; try again in a moment")
        loop = asyncio.get_running_loop()
        return await self._jobs.join(
            job, lambda: loop.run_in_executor(self._threads, self._do, job)
        )

    def _do(self, job: object) -> Any:
        worker = self._idle.pop()  # There are as many workers as threads.
        try:
            return worker.do(job, self._limits.time_limit)
        finally:
            self._idle.append(worker)


class _Worker:
    """The server's end of one process, which is replaced when it dies or is killed."""

    def __init__(self, modules: Sequence[str]) -> None:
        self._modules = modules
        self._running: tuple[BaseProcess, Connection] | None = None
        self._retired = False
        self._lock = threading.Lock()

    def connect(self) -> Connection:
        with self._lock:
            if self._retired:
                raise Problem(503, _STOPPING)
            if self._running is None:
                context = multiprocessing.get_context("spawn")  # Forking threads is unsafe.
                ours, theirs = context.Pipe()
                with theirs:
                    process = context.Process(
                        target=work, args=(theirs, self._modules), daemon=True
                    )
                    process.start()
                self._running = process, ours
            return self._running[1]

    def retire(self) -> None:
        self._retired = True
        self._kill()

    def do(self, job: object, seconds: float) -> Any:
        try:
            report, value = _await_outcome(self._hand_over(job), seconds)
        except TimeoutError:
            self._kill()
            raise Problem(
                504,
                f"the job was stopped at this server's limit of {seconds:g} seconds; ask for a "
                "smaller or a stored design, or run `nolh get` on your own machine",
            ) from None
        except (EOFError, OSError):
            status = self._kill()
            if self._retired:
                raise Problem(503, _STOPPING) from None
            _log.error("A worker died with status %s", status)
            raise Problem(
                500, "the worker died, perhaps for lack of memory; try again, or ask for less"
            ) from None
        if report is Report.TRACEBACK:
            _log.error("A job failed:\n%s", value)
            raise Problem(500, UNEXPECTED)
        if report is Report.PROBLEM:
            raise value
        return value

    def _hand_over(self, job: object) -> Connection:
        """Get a process to start on the job. One that died while idle is no fault of the job's."""
        try:
            return _started(self.connect(), job)
        except (EOFError, OSError):
            self._kill()
            return _started(self.connect(), job)

    def _kill(self) -> int | None:
        """End the process, if there is one, and return its exit status."""
        with self._lock:
            if self._running is None:
                return None
            # The connection closes once the thread that may be reading it lets go.
            (process, _), self._running = self._running, None
            process.kill()
            process.join()
            return process.exitcode


def _started(worker: Connection, job: object) -> Connection:
    worker.send(job)
    _receive(worker, _PREPARATION_SECONDS)
    return worker


def _await_outcome(worker: Connection, seconds: float) -> tuple[Report, Any]:
    """The job's last report, unless it works for more than ``seconds``."""
    while True:
        resumed = time.monotonic()
        report, value = _receive(worker, seconds)
        if report is not Report.COMPILING:
            return report, value
        seconds -= time.monotonic() - resumed
        _receive(worker, _PREPARATION_SECONDS)


def _receive(worker: Connection, seconds: float) -> tuple[Report, Any]:
    if not worker.poll(max(seconds, 0)):
        raise TimeoutError
    return worker.recv()
