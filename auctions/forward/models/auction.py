from decimal import Decimal
from typing import TYPE_CHECKING, Any, ClassVar

from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.urls import reverse

from auctions.base.modelling import ZoneTerms
from auctions.base.models import Auction
from auctions.clock.conclusion import Proration
from portal.fields import CapacityPriceField, MegawattField
from portal.market.models import PublicQuerySet
from portal.workflow import questions as ask
from portal.workflow.sections import Section

if TYPE_CHECKING:
    from auctions.forward.models.rounds import Round


class ForwardQuerySet(PublicQuerySet):
    def real(self) -> Any:
        """A period has at most one of these."""
        return self.filter(is_mock=False).exclude(state__in=Auction.VOID)


class ForwardAuction(Auction):
    QUESTIONS = ["requirement_mw", "price_floor", "curve_points", "transfer_limits"]
    SECTIONS = [Section("terms", "Terms", "III.13.2.2", QUESTIONS, optional=QUESTIONS[1:])]

    is_mock = models.BooleanField(default=False, editable=False)
    # Among the period's mock auctions.
    number = models.PositiveSmallIntegerField(default=0, editable=False)
    price_floor = ask.price("price floor", "The tariff fixes it (III.13.2.7.3). A mock auction may try any.")
    # The schedule as it was at the start, so that a change to it cannot move an auction that is under way.
    kept_starting_price = CapacityPriceField(null=True, editable=False)
    threshold = CapacityPriceField(null=True, editable=False)
    kept_zones = models.JSONField(default=list, encoder=DjangoJSONEncoder, editable=False)
    placements = models.JSONField(default=dict, editable=False)
    # Set at the conclusion: the whole supply curve, which only staff see, and all that stayed at the floor.
    supply_curve = models.JSONField(default=list, encoder=DjangoJSONEncoder, editable=False)
    had_second_run = models.BooleanField(default=False, editable=False)
    prorated_mw = MegawattField(null=True, editable=False)

    objects: ClassVar = ForwardQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{f'Mock auction {self.number}' if self.is_mock else 'Forward Capacity Auction'} for {self.period_id}"

    def get_absolute_url(self) -> str:
        return reverse("forward:detail", args=[self.pk])

    @property
    def starting_price(self) -> Decimal:
        return self.kept_starting_price or self.period.starting_price

    def zones(self) -> list[ZoneTerms]:
        if self.kept_zones:
            return [ZoneTerms(name, kind, limit and Decimal(limit)) for name, kind, limit in self.kept_zones]
        schedule = self.period.schedule
        limits = {zone.name: zone.limit_mw for zone in schedule.zones.all()}
        return [ZoneTerms(name, kind, limits.get(name)) for name, kind in schedule.capacity_zones()]

    def companies(self) -> list[str]:
        return sorted(self.entrants.order_by().values_list("company", flat=True).distinct())

    @property
    def last_round(self) -> "Round | None":
        return self.rounds.last()

    @property
    def open_round(self) -> "Round | None":
        """The one whose outcome is not yet published, whether or not its time is up."""
        return self.rounds.filter(published_at=None).first() if self.state == self.State.RUNNING else None

    @property
    def next_start_price(self) -> Decimal:
        rounds = list(self.rounds.all())  # a list of entrants prefetches them
        return rounds[-1].end_price if rounds else self.starting_price

    @property
    def lowest_price(self) -> Decimal:
        return self.price_floor or Decimal(0)

    @property
    def has_results(self) -> bool:
        return self.state in (self.State.CLEARED, self.State.APPROVED, self.State.FINISHED)

    @property
    def proration(self) -> Proration | None:
        return Proration(self.requirement_mw, self.prorated_mw) if self.prorated_mw and self.requirement_mw else None
