"""The `fcm` command, which `manage.py` also runs."""

import gc
import io
import os
import sys
from importlib import import_module
from typing import NoReturn

# These need no settings, database or broker, so they start without Django.
STANDALONE_COMMANDS = {
    "settle": "settlement.cli",
    "compare_rules": "settlement.compare_cli",
    "baselines": "settlement.baselines_cli",
    "convert": "settlement.convert_cli",
    "clear": "auctions.cli",
}


def _run_standalone(module: str, arguments: list[str]) -> NoReturn:
    """The process is short-lived, so it never searches its objects for cycles: not while importing, nor at exit."""
    gc.disable()
    status = import_module(module).main(arguments)
    gc.freeze()
    sys.exit(status)


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # results are files, whatever the locale
    command = sys.argv[1] if len(sys.argv) > 1 else ""
    if command in STANDALONE_COMMANDS:
        _run_standalone(STANDALONE_COMMANDS[command], sys.argv[2:])
    if command == "demo":
        os.environ["FCM_DEMO"] = "true"
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")

    from django.core.management import execute_from_command_line

    execute_from_command_line(["fcm", *sys.argv[1:]])
