from portal.commands import StandaloneCommand
from settlement.convert_cli import main


class Command(StandaloneCommand):
    standalone = main
