"""A student starts Epidash for the first time, and closes its terminal."""

import json
import os
import pty
import re
import shutil
import signal
import subprocess
import sys
from urllib.request import urlopen

import psutil
import pytest
from filelock import FileLock
from playwright.sync_api import expect

from epidash.web.jobs import kernels
from tests.browser.processes import alive, eventually, runners, running, workers
from tests.helpers import draw
from tools import faults
from tools.harness import ONE_WORKER, ROOT, SERVE, Server, serving

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="looks at processes")

# As on macOS, and a fork fails once NumPy has loaded.
LIKE_A_MAC = """
import os, sys
import epidash.runtime.processes as processes
processes.may_fork = lambda: False
fork = os.fork
os.fork = lambda: sys.exit("A fork after NumPy.") if "numpy" in sys.modules else fork()
"""


def test_the_address_is_printed_before_any_large_library_loads():
    script = """import sys, epidash.cli.serve as serve, epidash.cli.main as cli
serve._serve_with_gunicorn = lambda *_: print(*{"numpy", "dash", "flask"} & set(sys.modules), "|")
cli.main(["--port", "0"])"""
    address, _doing, loaded = subprocess.check_output([sys.executable, "-c", script]).splitlines()
    assert re.search(rb"http://127.0.0.1:\d+/$", address)
    assert loaded == b"|"


def test_a_first_start_draws_at_once_says_what_it_compiles_and_gives_the_same(visit, tmp_path):
    for kernel in (kernels.STEPS, kernels.CROWD):  # only the solver is left, which is quickest
        kernels.load(kernel)
        shutil.copytree(kernel.folder, tmp_path / kernel.folder.name)
    with serving(ONE_WORKER, settings={"NUMBA_CACHE_DIR": str(tmp_path)}) as server:
        complete = tmp_path / kernels.SOLVER.folder.name / "complete"
        complete.parent.mkdir(exist_ok=True)
        with FileLock(complete.with_name("compiling")):  # as if another worker were at it
            me = visit("models?beta=0.4321", at=server)
            eventually(lambda: me.page.wait_for_timeout(10) or me.page.locator(".js-line").count())
            early = me.download("CSV")
            me.open("models?model=sirs-seasonal&days=36500").sees("is preparing")
            me.type("beta", 0.77).sees("is preparing")
        expect(me.page.locator(".js-line").first).to_be_attached(timeout=90_000)
        expect(me.typed("beta")).to_have_value("0.77")
        assert complete.exists()
    assert early.decode() == draw("models?beta=0.4321").download("run.csv")


@pytest.mark.parametrize("is_detached", [False, True], ids=["plain", "nohup"])
def test_closing_the_terminal_stops_everything_unless_under_nohup(is_detached, tmp_path):
    ours, theirs = pty.openpty()
    ignoring = ["env", "--ignore-signal=HUP"] if is_detached else ["env", "--default-signal=HUP"]
    ends = {
        "stdin": theirs,
        "stdout": theirs,
        "stderr": theirs,
        "env": os.environ | {"TMPDIR": str(tmp_path)},
    }
    with running(["setsid", "--ctty", *ignoring, *SERVE], cwd=ROOT, **ends) as process:
        os.close(theirs)
        with os.fdopen(ours) as terminal:
            url = re.search(r"http://\S+", terminal.readline())[0]
            server = Server(url.rstrip("/"), process, None)
            eventually(lambda: runners(server))
            everything = psutil.Process(process.pid).children(recursive=True)
        if is_detached:
            os.killpg(process.pid, signal.SIGHUP)  # as the shell passes it on
            assert urlopen(f"{url}healthz").status == 200
            with pytest.raises(subprocess.TimeoutExpired):
                process.wait(1)
            assert alive(everything) == everything
        else:
            assert process.wait(30) == 0
            eventually(lambda: not alive(everything))


def test_nothing_forks_after_numpy_where_that_is_not_safe(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(LIKE_A_MAC)
    with serving(ONE_WORKER, settings={"PYTHONPATH": f"{tmp_path}:{ROOT}"}) as server:
        with urlopen(f"{server.url}/agents/result.json?tab=runs&runs=300") as answer:
            assert json.load(answer) == draw("agents?tab=runs&runs=300").download("result.json")
        assert len(workers(server)) == 1
        assert "A fork after NumPy" not in server.log.read_text()


def test_jobs_and_downloads_work_again_after_the_cache_was_deleted():
    with serving() as server:
        assert faults.download_a_long_fit(server, 1200).count(b"\n") > 1200
        (old,), (folder,) = runners(server), server.log.parent.glob("epidash-*")
        eventually(lambda: shutil.rmtree(folder, ignore_errors=True) or not alive([old]))
        assert faults.download_a_long_fit(server, 1200).count(b"\n") > 1200
        assert "key" in faults.upload(server, b"day,cases\n0,1\n1,5\n")
        assert len(runners(server)) == 1
        assert "Traceback" not in server.log.read_text()
