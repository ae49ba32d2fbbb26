from auctions.forward.models.auction import ForwardAuction
from auctions.forward.models.entrants import Entrant, Rejection
from auctions.forward.models.rounds import Extension, Message, Offer, ReachedBid, Round

__all__ = ["Entrant", "Extension", "ForwardAuction", "Message", "Offer", "ReachedBid", "Rejection", "Round"]
