from portal.commands import StandaloneCommand
from settlement.baselines_cli import main


class Command(StandaloneCommand):
    standalone = main
