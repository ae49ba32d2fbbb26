from decimal import Decimal
from typing import NamedTuple

from django.core.validators import MinValueValidator
from django.db import models
from django.urls import reverse

from portal.fields import CapacityPriceField, MegawattField, PercentField
from portal.market.models import Period, PublicQuerySet, Zone
from portal.tables.schema import LONGEST_ID, LONGEST_NAME
from portal.vocabulary import ZoneKind, label
from portal.workflow import questions as ask
from portal.workflow.sections import Row, Section
from qualification.schedules.places import OFFER_TYPES, Location

REST_OF_POOL = label(ZoneKind.REST_OF_POOL)

SECTIONS = (
    Section(
        "figures",
        "Figures",
        questions=["dynamic_threshold", "construction_cost_index", "inflation_percent", "requirement_mw", "cone"],
        optional={"inflation_percent", "requirement_mw", "cone"},
    ),
    Section("triggers", "Trigger prices", questions=["trigger_prices"], optional={"trigger_prices"}),
    Section("zones", "Capacity Zones", questions=["zones", "placements"], optional={"zones", "placements"}),
    Section("grid", "Transmission", questions=["interface_limits", "lines"], optional={"interface_limits", "lines"}),
)


class CapacityZone(NamedTuple):
    name: str
    kind: str


class Schedule(models.Model):
    """What the ISO sets for one period's qualification. Its dates are the period's windows."""

    period = models.OneToOneField(Period, models.PROTECT, primary_key=True, related_name="schedule")
    dynamic_threshold = CapacityPriceField(
        "Dynamic De-List Bid Threshold ($/kW-month)", default=Decimal("5.50"), validators=ask.NOT_NEGATIVE
    )
    construction_cost_index = PercentField(
        "Handy-Whitman index, with 2008 as 1",
        default=Decimal(1),
        validators=[MinValueValidator(Decimal("0.001"))],
        help_text="It scales the $200 and $100 per kW investment thresholds.",
    )
    inflation_percent = ask.percent("four-year expected inflation", "The monitor needs it for going forward costs.")
    requirement_mw = ask.mw("projected Installed Capacity Requirement", "It limits each load's self-supply.")
    cone = ask.price("Cost of New Entry", "Each instalment of collateral for new capacity is one month at this price.")

    objects = PublicQuerySet.as_manager()

    class Meta:
        ordering = ["-period_id"]

    def __str__(self) -> str:
        return f"Qualification for {self.period_id}"

    def get_absolute_url(self) -> str:
        return reverse("schedules:detail", args=[self.pk])

    def capacity_zones(self) -> list[CapacityZone]:
        modelled = (CapacityZone(zone.name, zone.kind) for zone in self.zones.all())
        return [CapacityZone(REST_OF_POOL, ZoneKind.REST_OF_POOL), *modelled]

    def zones_by_location(self) -> dict[str, CapacityZone]:
        zones = {zone.name: zone for zone in self.capacity_zones()}
        placed = {placement.location: placement.zone for placement in self.placements.all()}
        return {location: zones[placed.get(location, REST_OF_POOL)] for location in Location.values}

    def market_zone(self, location: str, period: str) -> Zone | None:
        """Where this location is among another period's settlement zones, if those are loaded."""
        zones = Zone.objects.filter(period=period)
        named: Zone | None = zones.filter(name=self.zones_by_location()[location].name).first()
        return named or zones.filter(kind=ZoneKind.REST_OF_POOL).first()

    def trigger_price(self, offer_type: str) -> Decimal:
        models.prefetch_related_objects([self], "trigger_prices")  # a list's records share their schedule
        prices = {row.offer_type: row.price for row in self.trigger_prices.all()}
        return prices.get(offer_type, self.period.starting_price)


class TriggerPrice(Row):
    HELP = "A type that is not listed takes the auction's starting price."

    schedule = models.ForeignKey(Schedule, models.CASCADE, related_name="trigger_prices")
    offer_type = models.CharField("type", max_length=32, choices=OFFER_TYPES)
    price = CapacityPriceField("$/kW-month", validators=ask.NOT_NEGATIVE)

    class Meta(Row.Meta):
        verbose_name = "Offer Review Trigger Price"


class ModelledZone(Row):
    HELP = "The limit is the Local Sourcing Requirement, or the Maximum Capacity Limit of an export-constrained zone."

    schedule = models.ForeignKey(Schedule, models.CASCADE, related_name="zones")
    name = models.CharField(max_length=LONGEST_ID)
    kind = models.CharField(
        max_length=12,
        choices=[(ZoneKind.IMPORT.value, "Import-constrained"), (ZoneKind.EXPORT.value, "Export-constrained")],
    )
    limit_mw = MegawattField("limit (MW)", validators=ask.NOT_NEGATIVE)

    class Meta(Row.Meta):
        verbose_name = "constrained zone"


class Placement(Row):
    HELP = "Any Load Zone or interface that is not listed is in Rest-of-Pool."

    schedule = models.ForeignKey(Schedule, models.CASCADE, related_name="placements")
    location = models.CharField("Load Zone or interface", max_length=32, choices=Location)
    zone = models.CharField("Capacity Zone", max_length=LONGEST_ID)

    class Meta(Row.Meta):
        verbose_name = "placement"
        verbose_name_plural = "what each constrained zone holds"


class InterfaceLimit(Row):
    schedule = models.ForeignKey(Schedule, models.CASCADE, related_name="interface_limits")
    name = models.CharField("interface", max_length=LONGEST_NAME)
    limit_mw = MegawattField("limit (MW)", validators=ask.NOT_NEGATIVE)


class TransmissionLine(Row):
    HELP = "Those that the ISO expects to be in service when the period starts."

    schedule = models.ForeignKey(Schedule, models.CASCADE, related_name="lines")
    name = models.CharField("line", max_length=LONGEST_NAME)
    status = models.CharField(max_length=12, choices=[("existing", "Existing"), ("proposed", "Proposed")])
