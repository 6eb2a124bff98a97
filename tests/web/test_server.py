"""``nolh serve`` as a process of its own."""

import contextlib
import os
import re
import signal
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.web.servers import ENDLESS, PATIENCE, connect, wait_for_jobs


@contextlib.contextmanager
def nolh_serve(*flags):
    command = [sys.executable, "-c", "from catalog.cli import main; main()", "serve", "--port=0"]
    options = {"stderr": subprocess.PIPE, "text": True, "start_new_session": True}
    with subprocess.Popen([*command, *flags], **options) as process:
        try:
            url = re.search(r"http://127\.0\.0\.1:\d+", process.stderr.readline())[0]
            with connect(url) as client:
                yield process, client
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def start_endless_job(threads, client):
    client.get("/v1/design?n=20&k=2&method=random").raise_for_status()
    request = threads.submit(client.get, ENDLESS)
    wait_for_jobs(client, 1)
    return request


def test_flags_set_the_limits_and_ctrl_c_stops_a_busy_server_cleanly():
    flags = "--workers=1 --queue=3 --time-limit=500 --max-cells=25000 --max-body-mb=2 --cache-mb=7"
    with nolh_serve(*flags.split(), "--access-log") as (process, client):
        limits = client.get("/healthz").json()["limits"]
        assert " ".join(f"--{n.replace('_', '-')}={v:g}" for n, v in limits.items()) == flags
        with ThreadPoolExecutor() as threads:
            request = start_endless_job(threads, client)
            os.killpg(process.pid, signal.SIGINT)
            assert request.result().status_code == 503
        _, log = process.communicate(timeout=PATIENCE)
    assert process.returncode == 0
    assert "GET /healthz" in log
    assert "Traceback" not in log


def test_a_busy_worker_does_not_outlive_a_server_that_is_killed():
    with ThreadPoolExecutor() as threads, nolh_serve() as (process, client):
        start_endless_job(threads, client)
        process.kill()
        # The workers share the server's standard error, so it ends only once they all have.
        process.communicate(timeout=30)
    assert process.returncode == -signal.SIGKILL


def test_a_port_that_is_taken_is_the_users_mistake(nolh):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        status, _, message = nolh("serve", "--port", taken.getsockname()[1])
    assert status == 2
    assert "choose another --port" in message


@pytest.mark.parametrize("flag", ["--time-limit=0", "--workers=0", "--cache-mb=nan", "--queue=-1"])
def test_a_senseless_limit_is_refused(nolh, flag):
    status, _, message = nolh("serve", flag)
    assert status == 2
    assert flag.partition("=")[0] in message


def test_a_missing_extra_says_how_to_install_it(nolh, monkeypatch):
    monkeypatch.setitem(sys.modules, "uvicorn", None)
    status, _, message = nolh("serve")
    assert status == 2
    assert 'pip install ".[serve]"' in message
