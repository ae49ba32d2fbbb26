from portal.commands import StandaloneCommand
from settlement.compare_cli import main


class Command(StandaloneCommand):
    standalone = main
