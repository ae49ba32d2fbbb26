from qualification.assurance.models.account import Account
from qualification.assurance.models.instrument import Instrument
from qualification.assurance.models.ledger import Forfeit, InterestRun, Movement

__all__ = ["Account", "Forfeit", "Instrument", "InterestRun", "Movement"]
