"""The portal as it is deployed, in processes of the caller's own: PostgreSQL, Redis, gunicorn and Celery."""

import os
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import psycopg
import requests

HOST = "127.0.0.1"
FCM = Path(sys.executable).with_name("fcm")
CELERY = (sys.executable, "-m", "celery", "--app=portal.celery")


def free_port():
    with socket.create_server((HOST, 0)) as probe:
        return probe.getsockname()[1]


def wait_for(condition, seconds=120):
    """Gives the condition's first true value. The limit only ends a hang."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.05)
    return value


def listens(port):
    with suppress(OSError), socket.create_connection((HOST, port), timeout=1):
        return True
    return False


def postgres_program(name):
    installed = sorted(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"), key=lambda path: float(path.parts[-3]))
    return installed[-1] if installed else shutil.which(name)


class Process:
    def __init__(self, command, log, **options):
        self.log = log
        with log.open("ab") as output:
            self.popen = subprocess.Popen(command, stdout=output, stderr=output, start_new_session=True, **options)

    def kill(self):
        """With its children, and with no chance to tidy up."""
        with suppress(ProcessLookupError):
            os.killpg(self.popen.pid, signal.SIGKILL)
        self.popen.wait()


@contextmanager
def postgres(*settings):
    """Gives the address of a new server."""
    owner = {"user": "postgres", "cwd": "/"} if os.geteuid() == 0 else {}
    with TemporaryDirectory() as folder:
        if owner:
            shutil.chown(folder, "postgres")
        data, port = f"--pgdata={folder}/data", free_port()

        def run(program, *arguments):
            subprocess.run([postgres_program(program), data, *arguments], check=True, capture_output=True, **owner)

        locale = ("--encoding=UTF8", "--no-locale", "--lc-ctype=C.UTF-8")  # which folds the case of any letter
        run("initdb", "--username=fcm", "--auth=trust", "--no-sync", *locale)
        options = " ".join([f"-h {HOST} -p {port} -k {folder}", *(f"-c {setting}" for setting in settings)])
        run("pg_ctl", f"--log={folder}/log", f"--options={options}", "start")
        try:
            yield f"postgres://fcm@{HOST}:{port}"
        finally:
            run("pg_ctl", "--mode=immediate", "stop")


class Stack(ExitStack):
    """One installation, with a database, a Redis and a data folder of its own."""

    def __init__(self, server, folder, copy_of=None, **settings):
        super().__init__()
        self.folder, self.database = folder, f"fcm_{secrets.token_hex(6)}"
        self.port, self.redis_port = free_port(), free_port()
        self.url, self.server = f"http://{HOST}:{self.port}", server
        folder.mkdir(exist_ok=True)
        with psycopg.connect(f"{server}/postgres", autocommit=True) as admin:
            admin.execute(f"CREATE DATABASE {self.database} TEMPLATE {copy_of.database if copy_of else 'template1'}")
        if copy_of:
            shutil.copytree(copy_of.folder, folder, dirs_exist_ok=True, ignore=shutil.ignore_patterns("*.log"))
        own = ("FCM_", "DJANGO_", "AWS_", "EMAIL_URL")
        self.environment = {name: value for name, value in os.environ.items() if not name.startswith(own)} | {
            "DATABASE_URL": f"{server}/{self.database}",
            "REDIS_URL": f"redis://{HOST}:{self.redis_port}/0",
            "FCM_DATA_DIR": str(folder),
            "FCM_SECRET_KEY": "0123456789" * 5,
            "FCM_ALLOWED_HOSTS": HOST,
            "FCM_SITE_URL": self.url,
            **settings,
        }

    def fcm(self, *arguments, status=0):
        done = subprocess.run([FCM, *arguments], env=self.environment, capture_output=True, text=True, check=False)
        assert done.returncode == status, done.stderr
        return done.stdout + (done.stderr if status else "")

    def python(self, code):
        """Runs it with Django set up, and gives what it prints."""
        return self.fcm("shell", "--no-imports", "--command", f"import sys; sys.path[0:0] = ['{Path.cwd()}']\n{code}")

    def connect(self, **options):
        return psycopg.connect(self.environment["DATABASE_URL"], **options)

    def sql(self, statement, *parameters):
        with self.connect(autocommit=True) as connection:
            cursor = connection.execute(statement, parameters or None)
            return cursor.fetchall() if cursor.description else None

    def start(self, name, *command):
        process = Process(command, self.folder / f"{name}.log", env=self.environment)
        self.callback(process.kill)
        return process

    def redis(self):
        options = ("--bind", HOST, "--port", str(self.redis_port), "--save", "", "--dir", self.folder)
        process = self.start("redis", "redis-server", *options)
        wait_for(lambda: listens(self.redis_port))
        return process

    def web(self, *options):
        command = ("gunicorn", "portal.wsgi", f"--bind={HOST}:{self.port}", "--no-control-socket", *options)
        process = self.start("web", sys.executable, "-m", *command)
        wait_for(self._is_healthy)
        return process

    def _is_healthy(self):
        with suppress(requests.ConnectionError):
            return requests.get(f"{self.url}/health/", timeout=60).ok

    def worker(self, name="worker"):
        options = ("--concurrency=1", "--without-gossip", "--without-mingle", f"--hostname={name}@{HOST}")
        return self.start(name, *CELERY, "worker", *options)

    def beat(self, name="beat"):
        return self.start(name, *CELERY, "beat", f"--schedule={self.folder / name}")


class Program:
    """Someone's use of the API."""

    def __init__(self, url, token):
        self.url, self.session = f"{url}/api/v1/", requests.Session()
        self.session.headers["Authorization"] = f"Bearer {token}"
        self.session.trust_env = False

    def send(self, path, body=None, **options):
        return self.session.request(
            "GET" if body is None else "POST", self.url + path, json=body, timeout=300, **options
        )

    def __call__(self, path, body=None, **options):
        response = self.send(path, body, **options)
        assert response.ok, response.text
        return response.json()
