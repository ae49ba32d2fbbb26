from portal.commands import StandaloneCommand
from settlement.cli import main


class Command(StandaloneCommand):
    standalone = main
