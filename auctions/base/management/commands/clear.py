from auctions.cli import main
from portal.commands import StandaloneCommand


class Command(StandaloneCommand):
    standalone = main
