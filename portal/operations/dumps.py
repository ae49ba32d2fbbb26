"""Copies the whole database to a file and back, with each kind's own tools."""

import os
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

from django.db import connection

from portal.errors import Refusal


def _run(program: str, *options: str) -> None:
    (_, *arguments), secrets = connection.client.settings_to_cmd_args_env(
        connection.settings_dict, [*options, "--no-owner", "--no-privileges", "--no-password", "--dbname"]
    )
    try:
        subprocess.run([program, *arguments], env=os.environ | (secrets or {}), check=True, capture_output=True)
    except FileNotFoundError as error:
        raise Refusal(f"{program} is not installed. Install PostgreSQL's client, of the server's version.") from error
    except subprocess.CalledProcessError as error:
        raise Refusal(f"{program} failed: {error.stderr.decode(errors='replace').strip()}") from error


def dump_database(path: Path) -> None:
    """As of one moment, while the portal goes on."""
    if connection.vendor == "postgresql":
        _run("pg_dump", "--format=custom", f"--file={path}")
    else:
        connection.ensure_connection()
        with closing(sqlite3.connect(path)) as copy:
            connection.connection.backup(copy)


def load_database(path: Path) -> None:
    """All or nothing."""
    if connection.vendor == "postgresql":
        _run("pg_restore", "--single-transaction", str(path))
    else:
        connection.ensure_connection()
        with closing(sqlite3.connect(path)) as copy:
            copy.backup(connection.connection)
