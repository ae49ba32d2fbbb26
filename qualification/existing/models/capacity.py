from decimal import Decimal

from django.db import models

from portal.fields import MegawattField
from portal.vocabulary import ResourceType
from qualification.entries.models import Entry
from qualification.entries.thresholds import large_decrease
from qualification.existing.models.fleet import Unit


class ExistingCapacity(Entry):
    """An entry that is computed from a resource's history, and then adjusted by its lead's requests."""

    class Treatment(models.TextChoices):
        LOWERED = "lowered", "Summer capacity is set to the latest rating"
        REPAIR = "repair", "Summer capacity stands, on a schedule of repairs"

    entry = models.OneToOneField(Entry, models.CASCADE, parent_link=True, related_name="existing")
    unit = models.ForeignKey(Unit, models.PROTECT, related_name="capacities")
    # As computed, or as a challenge corrected them.
    base_summer_mw = MegawattField()
    base_winter_mw = MegawattField()
    latest_summer_mw = MegawattField(null=True, blank=True)
    # Awards that are not yet in the ratings, which a decrease in those does not touch.
    pending_mw = MegawattField(default=Decimal(0))
    treatment = models.CharField(max_length=8, choices=Treatment, blank=True)
    added_summer_mw = MegawattField(default=Decimal(0))
    added_winter_mw = MegawattField(default=Decimal(0))
    working = models.JSONField(default=list)
    notified_at = models.DateTimeField(null=True, blank=True)
    challenge_by = models.DateTimeField(null=True, blank=True)

    class Meta:
        verbose_name_plural = "existing capacities"
        indexes = [models.Index(fields=["notified_at", "entry"], name="capacity_notified")]

    @property
    def has_significant_decrease(self) -> bool:
        """III.13.1.2.2.4"""
        if self.type != ResourceType.GENERATOR or self.latest_summer_mw is None:
            return False
        rated = self.base_summer_mw - self.pending_mw
        return bool(rated - self.latest_summer_mw > large_decrease(rated))

    @property
    def must_elect(self) -> bool:
        return self.is_standing and self.has_significant_decrease and not self.treatment

    @property
    def lowered_mw(self) -> Decimal:
        return (self.latest_summer_mw or 0) + self.pending_mw

    def save_adjusted(self) -> None:
        is_lowered = self.has_significant_decrease and self.treatment == self.Treatment.LOWERED
        summer = self.lowered_mw if is_lowered else self.base_summer_mw
        self.summer_mw = summer + self.added_summer_mw
        self.winter_mw = self.base_winter_mw + self.added_winter_mw
        self.save()
