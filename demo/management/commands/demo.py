import signal
import socket
import time
from argparse import ArgumentParser
from contextlib import suppress
from datetime import timedelta
from types import FrameType
from typing import Any

from django.conf import settings
from django.core.management import CommandError
from django.urls import reverse
from django.utils import timezone

from demo.models import Demo
from demo.processes import HOST, answers, running
from demo.seed import seed
from portal.commands import PortalCommand
from portal.memory import collect_cycles_rarely
from portal.standalone import BAD_INPUT
from portal.workflow.jobs import resend_lost_jobs

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


def _interrupt(number: int, frame: FrameType | None) -> None:
    for stop_signal in STOP_SIGNALS:
        signal.signal(stop_signal, signal.SIG_IGN)  # a second Ctrl-C must not cut the clean-up short
    raise KeyboardInterrupt


class Command(PortalCommand):
    help = "Serves the portal on this computer, with an invented market, a Celery worker and Celery beat."
    migrates_any_database = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=8000)

    def execute(self, *args: Any, **options: Any) -> None:
        for stop_signal in STOP_SIGNALS:
            signal.signal(stop_signal, _interrupt)
        collect_cycles_rarely()  # migrating and seeding
        with suppress(KeyboardInterrupt):
            super().execute(*args, **options)
        self._say("Stopped. The data are kept for next time.")

    def handle(self, *, port: int, **options: Any) -> None:
        try:
            socket.create_server((HOST, port)).close()
        except (OSError, OverflowError) as error:
            raise CommandError(
                f"Port {port} cannot be used ({error}). Choose another with --port.", returncode=BAD_INPUT
            ) from error
        if not Demo.objects.exists():
            self._say("Inventing a market and settling its past months...")
            seed(timezone.now())
        resend_lost_jobs(lost_after=timedelta())  # no worker is running yet, so any job under way was cut short
        logs, ready = settings.DATA_DIR / "logs", False
        with running(port, logs) as processes:
            while not (ended := [name for name, process in processes.items() if process.poll() is not None]):
                if not ready and (ready := answers(port, reverse("account_login"))):
                    self._say(f"The portal is ready at http://{HOST}:{port}/")
                    self._say(f"Its data, emails and logs are in {settings.DATA_DIR}. Ctrl-C stops it.")
                time.sleep(0.2)
        raise CommandError(f"The {ended[0]} process stopped. See {logs / ended[0]}.log.")

    def _say(self, message: str) -> None:
        self.stdout.write(message)
        self.stdout.flush()
