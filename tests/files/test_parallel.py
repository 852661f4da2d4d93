import multiprocessing
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from medford import MedfordError
from medford.files import parallel
from medford.files.progress import Meter
from tests.support import write
from tests.systems import only_on

SIZES = [1] * 2500 + [10**6, 10**7, 1]
JOBS = range(len(SIZES))
forks = only_on("linux", because="only Linux forks workers")


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr(parallel, "_core_count", lambda: 2)


def in_a_script(body, before="", status=0):
    """What a user's script prints. It has one thread, and no `if __name__` guard."""
    start = (
        "import os\nfrom medford.files import parallel\nfrom medford.files.progress import Meter\n"
        "parallel._core_count = lambda: 2\n"
        "def processes():\n"
        "    ids = parallel.on_all_cores(\n"
        "        lambda job: os.getpid(), range(2500), [1] * 2500, Meter(0, None))\n"
        "    return 'here' if set(ids) == {os.getpid()} else 'workers'\n"
    )
    write({"script.py": f"{start}{before}\nprint('start')\n{body}\n"})
    done = subprocess.run(
        [sys.executable, "script.py"], capture_output=True, text=True, timeout=120
    )
    assert (done.returncode, done.stderr) == (status, "")
    return done.stdout.split()


def test_results_keep_their_order_and_progress_reaches_the_total():
    seen = []
    meter = Meter(sum(SIZES), lambda done, total: seen.append(done))

    def work(job):
        meter.advance(SIZES[job])
        return -job

    assert parallel.on_all_cores(work, JOBS, SIZES, meter) == [-job for job in JOBS]
    assert seen == sorted(seen) and seen[-1] == sum(SIZES)


@pytest.mark.parametrize("failing", [7, 2500], ids=["small", "large"])
def test_the_failure_is_raised_and_not_the_stop_that_it_causes(failing):
    meter = Meter(0, None)

    def work(job):
        meter.advance(1)
        if job == failing:
            raise MedfordError("the reason")

    threads = threading.active_count()
    with pytest.raises(MedfordError, match="the reason"):
        parallel.on_all_cores(work, JOBS, SIZES, meter)
    assert threading.active_count() <= threads and not multiprocessing.active_children()


def test_a_threaded_server_does_not_fork():
    with ThreadPoolExecutor(1) as server:
        arguments = (lambda job: os.getpid(), JOBS, SIZES, Meter(0, None))
        assert set(server.submit(parallel.on_all_cores, *arguments).result()) == {os.getpid()}


def test_an_unguarded_script_runs_once_where_processes_are_spawned(folder):
    spawning = "import multiprocessing; multiprocessing.set_start_method('spawn')"
    where = "workers" if sys.platform == "linux" else "here"
    assert in_a_script("print(processes(), processes())", spawning) == ["start", where, where]


@forks
def test_inside_the_callers_own_pool(folder):
    body = "with get_context('fork').Pool(1) as pool: print(pool.apply(processes))"
    assert in_a_script(body, "from multiprocessing import get_context") == ["start", "here"]


@forks
@pytest.mark.parametrize("allowed", [0, 1])
def test_a_limit_on_processes_only_slows_the_work(folder, allowed):
    limit = (
        f"forks = [os.fork] * {allowed}\n"
        "def fork():\n"
        "    if not forks: raise BlockingIOError\n"
        "    return forks.pop()()\n"
        "os.fork = fork"
    )
    assert in_a_script("print(processes())", limit) == ["start", "here"]


@forks
def test_a_workers_error_is_raised_and_nothing_is_left_behind(folder):
    body = (
        "files = os.listdir('/proc/self/fd')\n"
        "try: parallel.on_all_cores(lambda job: 1 / job, range(2500), [1] * 2500, Meter(0, None))\n"
        "except ZeroDivisionError as error: print('Traceback' in str(error.__cause__))\n"
        "try: os.wait()\n"
        "except ChildProcessError: print(files == os.listdir('/proc/self/fd'))"
    )
    assert in_a_script(body) == ["start", "True", "True"]


@forks
def test_results_larger_than_a_pipe_arrive_whole_and_in_order(folder):
    body = (
        "work = lambda job: str(job) * 500\n"
        "results = parallel.on_all_cores(work, range(2500), [1] * 2500, Meter(0, None))\n"
        "print(results == list(map(work, range(2500))))"
    )
    assert in_a_script(body) == ["start", "True"]


@forks
def test_a_caller_that_ignores_its_children(folder):
    ignoring = "import signal; signal.signal(signal.SIGCHLD, signal.SIG_IGN)"
    assert in_a_script("print(processes())", ignoring) == ["start", "workers"]


@forks
def test_busy_workers_end_when_their_parent_is_killed(folder):
    """They hold the script's output open, so reading it ends only when they have gone."""
    body = (
        "import signal\n"
        "parent = os.getpid()\n"
        "def work(job):\n"
        "    if job == 0: os.kill(parent, signal.SIGKILL)\n"
        "    signal.alarm(150)\n"
        "    signal.pause()\n"
        "parallel.on_all_cores(work, range(2500), [1] * 2500, Meter(0, None))"
    )
    in_a_script(body, status=-signal.SIGKILL)
