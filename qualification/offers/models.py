from datetime import datetime
from typing import ClassVar

from django.db import models
from django.urls import reverse

from portal.accounts.models import Organisation
from portal.dates import Month
from portal.fields import MonthField
from portal.market.models import Window
from portal.web.templatetags import figures
from portal.workflow import questions as ask
from portal.workflow.answers import section_answers, titled
from portal.workflow.models import Answer
from portal.workflow.sections import Section
from portal.workflow.submissions import state_field
from qualification.entries.models import Entry
from qualification.entries.submissions import AboutEntry
from qualification.schedules.places import LOAD_ZONES


class Agreement(AboutEntry):
    """An offer of a resource that a second company must confirm."""

    class State(models.TextChoices):
        DRAFT = "draft"
        SUBMITTED = "submitted", "Awaiting confirmation"
        CONFIRMED = "confirmed"
        REJECTED = "rejected", "Declined"
        WITHDRAWN = "withdrawn"
        LAPSED = "lapsed"
        DISCARDED = "discarded"

    TONES = {State.SUBMITTED: "waiting", State.CONFIRMED: "good", State.REJECTED: "bad"}
    READ_BY = ("company", "partner")
    DETAILS = ("entry", "partner")
    TERMS: ClassVar[Section]
    DEADLINE: ClassVar[Window.Kind]

    state = state_field(State)
    mw = ask.mw("capacity")

    class Meta(AboutEntry.Meta):
        abstract = True

    def __str__(self) -> str:
        return f"{self.TERMS.title} for {self.entry.name}"

    def sections(self) -> list[Section]:
        return [self.TERMS]

    def partner_choices(self) -> "models.QuerySet[Organisation]":
        return Organisation.objects.participants()

    def deadline(self) -> datetime | None:
        return self.period.deadline(self.DEADLINE)


def _partner(label: str) -> "models.ForeignKey[Organisation | None, Organisation | None]":
    hint = "It may be your own company."
    return models.ForeignKey(
        Organisation, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=label, help_text=hint
    )


class Composite(Agreement):
    """One winter resource's part in the offer of a summer resource, which is the `entry`. There may be several."""

    QUESTIONS = ["partner", "mw", "first_month", "last_month", "summer_posts_all"]
    TERMS = Section(
        "terms",
        "Composite offer",
        "III.13.1.5",
        QUESTIONS,
        optional={"first_month", "last_month", "summer_posts_all"},
        intro="Another resource covers some of this one's winter, so that more of its summer capacity can be offered.",
    )
    WINTER = Section("", "Winter resource", questions=["winter_entry"])
    DEADLINE = Window.Kind.COMPOSITE

    partner = _partner("lead participant of the winter resource")
    first_month = MonthField("first month", blank=True, help_text="Leave both blank for the whole winter.")
    last_month = MonthField("last month", blank=True)
    summer_posts_all = ask.yes_no(
        "does the summer resource's lead post all the collateral?",
        "It matters only if a resource is still to be built. Otherwise each company posts for its own.",
    )
    winter_entry = models.ForeignKey(
        Entry, models.PROTECT, null=True, blank=True, related_name="winter_parts", verbose_name="winter resource"
    )

    def get_absolute_url(self) -> str:
        return reverse("composites:detail", args=[self.pk])

    def answers(self) -> list[Answer]:
        months = titled(self.TERMS.title, {"Months covered": self._span()})
        return [*super().answers(), *months, *section_answers(self, [self.WINTER] if self.winter_entry else [])]

    def _span(self) -> str:
        return f"{self.months[0].name} to {self.months[-1].name}" if self.months else ""

    def summary(self) -> str:
        terms = f": {figures.mw(self.mw)} MW, {self._span()}" if self.mw and self.submitted_at else ""
        return f"{super().summary()}{terms}"

    def winter_entry_choices(self) -> "models.QuerySet[Entry]":
        own: models.QuerySet[Entry] = Entry.objects.standing().filter(company=self.partner_id, period=self.period_id)
        return own.exclude(pk=self.entry_id)

    @property
    def is_void(self) -> bool:
        """Either resource may become unfit after the offer is made (III.13.1.5(b), (h))."""
        parts = filter(None, [self.entry, self.winter_entry])
        return bool(self.entry.later_periods) or any(part.prorated_mw or not part.is_standing for part in parts)

    @property
    def months(self) -> list[Month]:
        winter = self.entry.winter_months
        return Month(self.first_month or winter[0]).through(Month(self.last_month or winter[-1]))


class SelfSupply(Agreement):
    QUESTIONS = ["partner", "load_zone", "mw"]
    TERMS = Section(
        "terms",
        "Self-supply",
        "III.13.1.6",
        QUESTIONS,
        intro="The capacity clears without payment, and offsets as much of the load's obligation.",
    )
    DEADLINE = Window.Kind.FCM_DEPOSIT

    partner = _partner("load serving entity")
    load_zone = ask.choice("Load Zone of the load", LOAD_ZONES)

    class Meta(Agreement.Meta):
        verbose_name_plural = "self-supply designations"

    def get_absolute_url(self) -> str:
        return reverse("self_supply:detail", args=[self.pk])
