from datetime import datetime
from decimal import Decimal
from typing import ClassVar, Self

from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.db.models import Q

from auctions.base.models import AUCTION_STAFF
from auctions.clock.lots import Pair
from auctions.clock.rounds import Announcement
from auctions.forward.models.auction import ForwardAuction
from auctions.forward.models.entrants import Entrant
from portal.accounts.models import Organisation, User
from portal.append_only import AppendOnly, AppendOnlyQuerySet
from portal.fields import CapacityPriceField
from portal.tables.schema import LONGEST_ID


class Round(models.Model):
    auction = models.ForeignKey(ForwardAuction, models.CASCADE, related_name="rounds")
    number = models.PositiveSmallIntegerField()
    start_price = CapacityPriceField()
    end_price = CapacityPriceField()
    opens_at = models.DateTimeField()
    closes_at = models.DateTimeField()
    # The zones and interfaces that are still in the auction.
    areas = models.JSONField()
    # The projects that must make an offer in it, and have not.
    awaited = models.ManyToManyField(Entrant, related_name="+")
    published_at = models.DateTimeField(null=True)
    stored_outcome = models.JSONField(default=list, encoder=DjangoJSONEncoder)

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["auction", "number"], name="one_round_of_a_number")]

    def __str__(self) -> str:
        return f"Round {self.number}"

    @property
    def outcome(self) -> list[Announcement]:
        return [
            Announcement(
                each["area"],
                each["has_concluded"],
                each["excess_mw"] and Decimal(each["excess_mw"]),
                {kind: Decimal(mw) for kind, mw in each["demand_mw"].items()},
            )
            for each in self.stored_outcome
        ]

    def deadline_for(self, company: str) -> datetime:
        return max([self.closes_at, *(each.until for each in self.extensions.all() if each.company_id == company)])

    def last_deadline(self) -> datetime:
        return max([self.closes_at, *(each.until for each in self.extensions.all())])


class Extension(models.Model):
    """Leave for one company to complete or correct its offers after the ending time (III.13.2.3.2(g))."""

    round = models.ForeignKey(Round, models.CASCADE, related_name="extensions")
    company = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    until = models.DateTimeField()

    def __str__(self) -> str:
        return f"Extension for {self.company}"


class ReachedBid(models.Model):
    """A de-list bid that takes effect within a round's prices, in the order of review (III.13.2.5.2.5(a))."""

    round = models.ForeignKey(Round, models.CASCADE, related_name="reached_bids")
    entrant = models.ForeignKey(Entrant, models.CASCADE, related_name="+")
    bid = models.CharField(max_length=LONGEST_ID)
    price = CapacityPriceField()

    class Meta:
        ordering = ["-price", "entrant__entry__name", "id"]

    def __str__(self) -> str:
        return f"{self.bid} in {self.round}"


class OfferQuerySet(AppendOnlyQuerySet["Offer"]):
    def by_entrant(self) -> dict[int, "Offer"]:
        """Those in effect: a later offer takes the place of an earlier."""
        return {offer.entrant_id: offer for offer in self.order_by("id")}


class Offer(AppendOnly):
    """A New Capacity Offer or a Dynamic De-List Bid, as it was sent."""

    round = models.ForeignKey(Round, models.PROTECT, related_name="offers")
    entrant = models.ForeignKey(Entrant, models.PROTECT, related_name="offers")
    stored_pairs = models.JSONField(encoder=DjangoJSONEncoder)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()

    objects: ClassVar = OfferQuerySet.as_manager()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Offer {self.receipt}"

    @property
    def pairs(self) -> list[Pair]:
        return [(Decimal(price), Decimal(mw)) for price, mw in self.stored_pairs]

    @property
    def receipt(self) -> str:
        """Not its ID, from whose gaps a bidder could count the others' offers."""
        number = self.entrant.offers.filter(round=self.round_id, pk__lte=self.pk).count()
        return f"{self.round.auction_id}-{self.entrant_id}-{self.round.number}-{number}"


class MessageQuerySet(AppendOnlyQuerySet["Message"]):
    def visible_to(self, user: User) -> Self:
        if user.has_role(*AUCTION_STAFF):
            return self.all()
        return self.filter(user.may_read("company", staff=()) | Q(company=None))


class Message(AppendOnly):
    auction = models.ForeignKey(ForwardAuction, models.PROTECT, related_name="messages")
    # The company that the auction manager writes to or hears from. With none, it goes to every bidder.
    company = models.ForeignKey(Organisation, models.PROTECT, null=True, related_name="+")
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()
    text = models.TextField()

    objects: ClassVar = MessageQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Message {self.pk}"
