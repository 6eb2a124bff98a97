import asyncio
import os
import signal
import time

import pytest

from catalog.errors import CatalogFileError
from catalog.web.limits import Limits
from catalog.web.pool import Pool
from catalog.web.problems import UNEXPECTED, Problem
from tests.web import chores
from tests.web.servers import wait_until


@pytest.fixture(scope="module")
def pool():
    pool = Pool(Limits(workers=2, queue=1))
    yield pool
    pool.close()


@pytest.fixture(scope="module")
def hasty():
    pool = Pool(Limits(workers=1, time_limit=2), [chores.__name__])
    yield pool
    pool.close()


async def start(pool, folder):
    """A job that is known to be running, and its worker's process id."""
    folder.mkdir()
    job = asyncio.ensure_future(pool.run(chores.wait_for, folder))
    await asyncio.to_thread(wait_until, lambda: any(folder.iterdir()))
    return job, int(next(folder.iterdir()).stem)


def problem_of(call):
    with pytest.raises(Problem) as caught:
        asyncio.run(call)
    return caught.value


def test_equal_calls_share_one_job_even_if_the_first_caller_leaves(pool, tmp_path):
    async def scenario():
        first, pid = await start(pool, tmp_path / "a")
        others = asyncio.gather(*(pool.run(chores.wait_for, tmp_path / "a") for _ in range(20)))
        await asyncio.sleep(0)
        first.cancel()
        assert len(pool) == 1
        (tmp_path / "a/go").touch()
        assert await others == [pid] * 20

    asyncio.run(scenario())
    assert len(pool) == 0


def test_a_job_waits_while_the_queue_has_room_and_is_refused_once_it_has_none(pool, tmp_path):
    async def scenario():
        running = [(await start(pool, tmp_path / name))[0] for name in "ab"]
        waiting = asyncio.ensure_future(pool.run(abs, -1))
        await asyncio.sleep(0)
        with pytest.raises(Problem, match="busy"):
            await pool.run(abs, -2)
        for name in "ab":
            (tmp_path / name / "go").touch()
        await asyncio.gather(*running)
        assert (await waiting, await pool.run(abs, -2)) == (1, 2)

    asyncio.run(scenario())


def test_a_worker_that_dies_fails_only_its_own_job(pool, tmp_path):
    async def scenario():
        doomed, victim = await start(pool, tmp_path / "a")
        spared, survivor = await start(pool, tmp_path / "b")
        waiting = asyncio.ensure_future(pool.run(abs, -1))
        os.kill(victim, signal.SIGKILL)
        with pytest.raises(Problem, match="died"):
            await doomed
        assert await waiting == 1
        (tmp_path / "b/go").touch()
        assert await spared == survivor

    asyncio.run(scenario())


def test_a_worker_that_dies_while_idle_fails_no_job(pool):
    victim = asyncio.run(pool.run(os.getpid))
    os.kill(victim, signal.SIGKILL)
    assert asyncio.run(pool.run(os.getpid)) != victim


def test_a_job_past_the_time_limit_is_killed(hasty):
    pid = asyncio.run(hasty.run(os.getpid))
    problem = problem_of(hasty.run(time.sleep, 1000))
    assert (problem.status, "limit of 2 seconds" in problem.detail) == (504, True)
    with pytest.raises(ProcessLookupError):
        os.kill(pid, 0)


def test_compiling_does_not_count_against_the_time_limit(hasty):
    assert asyncio.run(hasty.run(chores.compile_for, 2.2)) == 2


@pytest.mark.parametrize(
    ("error", "status"),
    [(ValueError("why"), 422), (TypeError("why"), 422), (LookupError("why"), 404)],
)
def test_a_callers_mistake_keeps_its_message(pool, error, status):
    problem = problem_of(pool.run(chores.fail, error))
    assert (problem.status, problem.detail) == (status, "why")


@pytest.mark.parametrize("kind", [CatalogFileError, KeyError, OSError])
def test_the_servers_own_fault_is_logged_and_not_sent(pool, caplog, kind):
    problem = problem_of(pool.run(chores.fail, kind("/srv/catalog is damaged")))
    assert (problem.status, problem.detail) == (500, UNEXPECTED)
    assert "/srv/catalog is damaged" in caplog.text
