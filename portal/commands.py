"""The bases of the management commands."""

from argparse import ArgumentParser, Namespace
from typing import Any

from botocore.exceptions import BotoCoreError, ClientError
from django.core.exceptions import ValidationError
from django.core.management import BaseCommand, CommandError, call_command
from django.db import OperationalError, connection
from django.db.migrations.executor import MigrationExecutor

from portal.standalone import BAD_INPUT, Standalone
from portal.tables.faults import BadInput


class PortalCommand(BaseCommand):
    """Prepares the embedded database, and reports bad input with status 2 and no traceback."""

    requires_system_checks = ()
    migrates_any_database = False

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            self.prepare_database()
            return super().execute(*args, **options)
        except OperationalError as error:
            raise CommandError(f"The database cannot be used: {error}") from error
        except (BotoCoreError, ClientError) as error:
            raise CommandError(f"The storage cannot be used: {error}") from error
        except BadInput as error:
            raise CommandError(f"Nothing was changed.\n{error}", returncode=BAD_INPUT) from error
        except ValidationError as error:
            raise CommandError("\n".join(error.messages), returncode=BAD_INPUT) from error

    def prepare_database(self) -> None:
        executor = MigrationExecutor(connection)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            if connection.vendor != "sqlite" and not self.migrates_any_database:
                raise CommandError("The database is not up to date. Run `fcm migrate` first.")
            call_command("migrate", verbosity=0, skip_checks=True)


class StandaloneCommand(BaseCommand):
    """For `fcm help` and `call_command`. The `fcm` command itself runs these without Django."""

    requires_system_checks = ()
    standalone: Standalone

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.description = self.standalone.description
        self.standalone.add_arguments(parser)

    def handle(self, **options: Any) -> str:
        try:
            return self.standalone.report(Namespace(**options))
        except (BadInput, self.standalone.refusal) as error:
            raise CommandError(error, returncode=BAD_INPUT) from error
