"""The `fcm` command, which `manage.py` also runs."""

import io
import os
import sys
from importlib import import_module

# These need no settings, database or broker, so they start without Django.
STANDALONE_COMMANDS = {
    "settle": "settlement.cli",
    "compare_rules": "settlement.compare_cli",
    "baselines": "settlement.baselines_cli",
    "convert": "settlement.convert_cli",
    "clear": "auctions.cli",
}


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # results are files, whatever the locale
    command = sys.argv[1] if len(sys.argv) > 1 else ""
    if command in STANDALONE_COMMANDS:
        sys.exit(import_module(STANDALONE_COMMANDS[command]).main(sys.argv[2:]))
    if command == "demo":
        os.environ["FCM_DEMO"] = "true"
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")

    from django.core.management import execute_from_command_line

    execute_from_command_line(["fcm", *sys.argv[1:]])
