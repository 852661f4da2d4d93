"""Real servers on loopback: ours, PostgreSQL, and moto as S3. The benchmark uses them too."""

import itertools
import os
import re
import secrets
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import httpx

from tests.catalogue.warm_starts import WarmProcess

MEDFORD = [sys.executable, "-m", "medford"]
# Dummy keys, and no looking for real ones.
_AWS = {
    "AWS_ACCESS_KEY_ID": "test",
    "AWS_SECRET_ACCESS_KEY": "test",
    "AWS_DEFAULT_REGION": "us-east-1",
    "AWS_EC2_METADATA_DISABLED": "true",
    "AWS_CONFIG_FILE": os.devnull,
    "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
}


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return found


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def _process(command, **options):
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    process = subprocess.Popen(command, **quiet, **options)
    try:
        yield process
    finally:
        process.send_signal(2)
        process.wait(60)


def postgresql_programs():
    if sys.platform == "win32":
        return None  # it is started and stopped here with the users and signals of Unix
    found = [*sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb")), shutil.which("initdb")]
    return next((Path(each).resolve().parent for each in found if each), None)


@contextmanager
def postgresql(*settings):
    """Yields a function that makes a new database and returns its address."""
    import psycopg

    programs, port = postgresql_programs(), free_port()
    # It refuses to run as root.
    owner = {"user": "nobody"} if os.geteuid() == 0 else {}
    with tempfile.TemporaryDirectory() as folder:
        if owner:
            shutil.chown(folder, "nobody")
        initdb = [
            programs / "initdb",
            "-D",
            "data",
            "-U",
            "medford",
            "-A",
            "trust",
            "-E",
            "UTF8",
            "-N",
        ]
        subprocess.run(initdb, cwd=folder, check=True, capture_output=True, **owner)
        command = [
            programs / "postgres",
            "-D",
            "data",
            "-p",
            str(port),
            "-h",
            "127.0.0.1",
            "-k",
            "",
        ]
        address = f"postgresql://medford@127.0.0.1:{port}/"
        ready = [programs / "pg_isready", "-q", "-h", "127.0.0.1", "-p", str(port)]

        def new_database():
            name = f"c{secrets.token_hex(6)}"
            with psycopg.connect(address + "postgres", autocommit=True) as connection:
                connection.execute(f"CREATE DATABASE {name}")
            return address + name

        with _process([*command, *settings], cwd=folder, **owner):
            wait_until(lambda: subprocess.run(ready).returncode == 0)
            yield new_database


@contextmanager
def s3():
    """Yields the environment that leads to it. It has one bucket, named files."""
    port = free_port()
    with _process([sys.executable, "-m", "moto.server", "-H", "127.0.0.1", "-p", str(port)]):
        wait_until(lambda: is_listening(port))
        httpx.put(f"http://127.0.0.1:{port}/files", timeout=60).raise_for_status()
        yield _AWS | {"AWS_ENDPOINT_URL": f"http://127.0.0.1:{port}"}


class Server:
    """A process of `medford serve`, or with `words` of another command that keeps running."""

    # The tests turn this on. A benchmark must measure a server that was started as usual.
    starts_warm = False

    def __init__(
        self, environment, log, dies_at=None, hangs_at=None, words=("serve", "--port", "0")
    ):
        self.log = log
        program, fault = MEDFORD, []
        if hangs_at:
            fault = ["--hang", hangs_at]
        elif dies_at:
            fault = [dies_at]
        if fault:
            program = [sys.executable, Path(__file__).with_name("dying.py"), *fault]
        with log.open("w") as file:
            # A process that is forked cannot take another path to import from.
            has_our_path = environment.get("PYTHONPATH") == os.environ.get("PYTHONPATH")
            if self.starts_warm and has_our_path:
                self.process = WarmProcess(words, environment, os.devnull, log, fault)
            else:
                self.process = subprocess.Popen([*program, *words], env=environment, stderr=file)

    def wait_for(self, pattern):
        """Returns the match, once the process has written it."""

        def written():
            assert self.process.poll() is None, self.log.read_text()
            return re.search(pattern, self.log.read_text())

        return wait_until(written)

    @property
    def url(self):
        return self.wait_for(r"(http://\S+)/ ")[1]

    def kill(self):
        self.process.kill()
        self.process.wait()


class Stack:
    """A catalogue. Its servers take turns, so that every test shows that they keep no state."""

    def __init__(self, folder, **environment):
        self.folder = folder
        self.environment = os.environ | (environment or {"MEDFORD_DATA": str(folder / "data")})
        self.environment["TMPDIR"] = str(folder)
        self.servers = []

    def admin(self, *words):
        words = ["admin", *map(str, words)]
        if not Server.starts_warm:
            options = {"stdin": subprocess.DEVNULL, "capture_output": True, "text": True}
            return subprocess.run([*MEDFORD, *words], env=self.environment, **options)
        with tempfile.TemporaryDirectory() as folder:
            output, log = Path(folder, "output"), Path(folder, "log")
            status = WarmProcess(words, self.environment, output, log).wait()
            return subprocess.CompletedProcess(words, status, output.read_text(), log.read_text())

    def start(self, count=1, dies_at=None):
        """With `dies_at`, the name of a function, a server dies as soon as it calls that."""
        logs = (self.folder / f"{secrets.token_hex(4)}.log" for _ in range(count))
        self.servers = [Server(self.environment, log, dies_at) for log in logs]
        try:
            self.urls = [server.url for server in self.servers]
        except BaseException:
            self.stop()
            raise
        self.url, self._turns = self.urls[0], itertools.cycle(self.urls)
        return self

    def add_worker(self, hangs_at=None):
        """Starts `medford admin work`, and returns at once."""
        log = self.folder / f"{secrets.token_hex(4)}.log"
        self.servers.append(Server(self.environment, log, None, hangs_at, ("admin", "work")))
        return self.servers[-1]

    def next_url(self):
        return next(self._turns)

    def stop(self):
        for server in self.servers:
            server.kill()
