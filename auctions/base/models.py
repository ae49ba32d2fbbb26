"""What the Forward Capacity Auction and the reconfiguration auctions share."""

from collections.abc import Sequence
from decimal import Decimal
from typing import ClassVar

from django.db import models

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.fields import CapacityPriceField, MegawattField
from portal.market.models import Period, PublicQuerySet
from portal.tables.schema import LONGEST_ID
from portal.workflow import questions as ask
from portal.workflow.sections import Row, Section
from qualification.schedules.places import INTERFACES

# The staff who read every company's offers.
AUCTION_STAFF = (Role.AUCTION_MANAGER, Role.REVIEWER, Role.MARKET_MONITOR, Role.AUDITOR)


class Auction(models.Model):
    class State(models.TextChoices):
        PLANNED = "planned"
        RUNNING = "running", "Under way"
        CLEARED = "cleared", "Awaiting approval"
        APPROVED = "approved"
        FINISHED = "finished"
        CANCELLED = "cancelled"
        LAPSED = "lapsed"

    UNFINISHED = (State.PLANNED, State.RUNNING, State.CLEARED)
    VOID = (State.CANCELLED, State.LAPSED)
    TONES = {State.RUNNING: "waiting", State.CLEARED: "waiting", State.APPROVED: "good", State.CANCELLED: "bad"}
    SECTIONS: ClassVar[Sequence[Section]]

    period = models.ForeignKey(Period, models.PROTECT, related_name="+", editable=False)
    state = models.CharField(max_length=12, choices=State, default=State.PLANNED, editable=False)
    requirement_mw = ask.mw(
        "Installed Capacity Requirement, net of HQICCs", "With no system curve, the auction buys exactly this."
    )
    created_at = models.DateTimeField(editable=False)
    cleared_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", editable=False)
    cleared_at = models.DateTimeField(null=True, editable=False)
    approved_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", editable=False)
    approved_at = models.DateTimeField(null=True, editable=False)
    cancelled_for = models.TextField(blank=True, editable=False)

    objects = PublicQuerySet.as_manager()

    def __str__(self) -> str:
        return f"Auction {self.pk}"

    def sections(self) -> Sequence[Section]:
        return self.SECTIONS

    def limited_interfaces(self) -> dict[str, str]:
        """The name that the engine knows each by, by its location."""
        return {limit.interface: limit.get_interface_display() for limit in self.transfer_limits.all()}

    @property
    def starting_price(self) -> Decimal:
        return self.period.starting_price


class CurvePoint(Row):
    MOST = 120
    HELP = (
        "Leave the zone blank for the system. A curve is straight between its points. A zone's price is added to the "
        "system's, and takes the place of the zone's fixed limit."
    )

    auction = models.ForeignKey(Auction, models.CASCADE, related_name="curve_points")
    zone = models.CharField("Capacity Zone", max_length=LONGEST_ID, blank=True)
    mw = MegawattField("MW", validators=ask.NOT_NEGATIVE)
    price = CapacityPriceField("$/kW-month")

    class Meta(Row.Meta):
        verbose_name = "point"
        verbose_name_plural = "demand curves"


class TransferLimit(Row):
    HELP = "Net of tie benefits. An interface that is not listed has no limit."

    auction = models.ForeignKey(Auction, models.CASCADE, related_name="transfer_limits")
    interface = models.CharField(max_length=32, choices=INTERFACES)
    import_mw = MegawattField("imports (MW)", validators=ask.NOT_NEGATIVE)
    export_mw = ask.mw("exports")

    class Meta(Row.Meta):
        verbose_name = "interface limit"


class AreaResult(models.Model):
    """What cleared in one Capacity Zone, or over one interface."""

    auction = models.ForeignKey(Auction, models.CASCADE, related_name="areas")
    name = models.CharField(max_length=LONGEST_ID)
    is_interface = models.BooleanField()
    price = CapacityPriceField()
    capacity_mw = MegawattField()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name
