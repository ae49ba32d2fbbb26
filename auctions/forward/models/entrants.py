from dataclasses import asdict
from decimal import Decimal
from typing import Any, Self

from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.urls import reverse

from auctions.base.models import AUCTION_STAFF
from auctions.clock.lots import Block, Cause, Lot
from auctions.forward.models.auction import ForwardAuction
from portal.accounts.models import Organisation, User
from portal.fields import CapacityPriceField, MegawattField
from portal.tables.schema import LONGEST_ID
from qualification.entries.models import Entry

# What a rejection names, in place of a bid, when reliability does not allow proration at the floor.
PRORATION = "proration"
HAS_CLEARED, IS_RETAINED = models.Q(cleared_mw__gt=0), ~models.Q(stored_retained=[])


def _with_decimals(stored: dict[str, Any]) -> dict[str, Any]:
    figures = (name for name in stored if name.endswith(("mw", "price")) and stored[name] is not None)
    return stored | {name: Decimal(stored[name]) for name in figures}


def _blocks(stored: list[dict[str, Any]]) -> tuple[Block, ...]:
    return tuple(Block(**_with_decimals(block) | {"cause": Cause(block["cause"])}) for block in stored)


class EntrantQuerySet(models.QuerySet["Entrant"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(user.may_read("company", staff=AUCTION_STAFF))

    def with_details(self) -> Self:
        return self.select_related("entry", "company")


class Entrant(models.Model):
    """A resource in one auction."""

    auction = models.ForeignKey(ForwardAuction, models.CASCADE, related_name="entrants")
    entry = models.ForeignKey(Entry, models.PROTECT, related_name="+")
    company = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    zone = models.CharField(max_length=LONGEST_ID)
    qualified_mw = MegawattField()
    # Its `Lot`, with the offers of every round that has been published.
    stored_lot = models.JSONField(encoder=DjangoJSONEncoder)

    # Its `Award`.
    cleared_mw = MegawattField(null=True)
    clearing_price = CapacityPriceField(null=True)
    second_run_mw = MegawattField(default=Decimal(0))
    second_run_price = CapacityPriceField(null=True)
    delisted_mw = models.JSONField(default=dict, encoder=DjangoJSONEncoder)
    stored_retained = models.JSONField(default=list, encoder=DjangoJSONEncoder)
    # At the price floor it gives up MW rather than price (III.13.2.7.3(b)(iii)).
    prorates_mw = models.BooleanField(default=False)

    objects = EntrantQuerySet.as_manager()

    class Meta:
        ordering = ["-entry__is_new", "entry__name", "id"]
        constraints = [models.UniqueConstraint(fields=["auction", "entry"], name="one_entrant_for_an_entry")]
        indexes = [
            models.Index(fields=["auction", "zone", "entry"], condition=HAS_CLEARED, name="entrants_cleared"),
            models.Index(fields=["auction"], condition=IS_RETAINED, name="entrants_retained"),
        ]

    def __str__(self) -> str:
        return f"{self.entry.name} ({self.entry.code})"

    def get_absolute_url(self) -> str:
        return reverse("forward:entrant", args=[self.pk])

    @property
    def lot(self) -> Lot:
        blocks = {name: _blocks(self.stored_lot[name]) for name in ("open_blocks", "bid_blocks")}
        return Lot(**_with_decimals(self.stored_lot) | blocks | {"behind": tuple(self.stored_lot["behind"])})

    @lot.setter
    def lot(self, lot: Lot) -> None:
        self.stored_lot = asdict(lot)

    @property
    def retained(self) -> tuple[Block, ...]:
        return _blocks(self.stored_retained)

    @property
    def is_prorated(self) -> bool:
        return bool(self.auction.proration and self.cleared_mw and self.clearing_price == self.auction.price_floor)

    @property
    def obligation_mw(self) -> Decimal | None:
        if self.prorates_mw and self.auction.proration and self.cleared_mw:
            return self.auction.proration.mw(self.cleared_mw)
        return self.cleared_mw

    @property
    def payment_price(self) -> Decimal | None:
        if self.is_prorated and not self.prorates_mw and self.auction.proration:
            return self.auction.proration.price(self.auction.lowest_price)
        return self.clearing_price


class RejectionQuerySet(models.QuerySet["Rejection"]):
    def visible_to(self, user: User) -> Self:
        visible = self.filter(user.may_read("entrant__company", staff=AUCTION_STAFF))
        return visible if user.organisation.is_iso else visible.exclude(notified_at=None)


class Rejection(models.Model):
    """A de-list bid whose capacity is needed for reliability (III.13.2.5.2.5)."""

    entrant = models.ForeignKey(Entrant, models.CASCADE, related_name="rejections")
    bid = models.CharField(max_length=LONGEST_ID)
    reason = models.TextField()
    at = models.DateTimeField()
    notified_at = models.DateTimeField(null=True)

    objects = RejectionQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["entrant", "bid"], name="one_rejection_of_a_bid")]

    def __str__(self) -> str:
        return f"Rejection of {self.bid}"
