import re

from auctions.forward.models import Entrant, Offer
from portal.accounts.models import User
from portal.dates import show_time
from portal.web.registry import Hit, Hits


def find_offers(user: User, text: str) -> Hits:
    """By their receipts."""
    hits = []
    for match in re.finditer(r"\b[0-9]+-([0-9]{1,15})-[0-9]+-[0-9]+\b", text):
        entrant = Entrant.objects.visible_to(user).filter(pk=match[1])
        hits += [
            Hit(str(offer), f"{offer.entrant} · {show_time(offer.at)}", offer.entrant.get_absolute_url())
            for offer in Offer.objects.filter(entrant__in=entrant).select_related("entrant__entry", "round")
            if offer.receipt == match[0]
        ]
    return Hits("Auction offers", hits)
