from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime

from django.db import models
from django.urls import reverse

from portal.fields import validate_year
from portal.market.models import Window
from portal.tables.schema import LONGEST_NAME
from portal.vocabulary import ResourceType, label
from portal.workflow import questions as ask
from portal.workflow.models.records import OTHER_DOCUMENT
from portal.workflow.sections import Row, Section, questions_in
from portal.workflow.submissions import state_field
from qualification.entries.submissions import AboutEntry
from qualification.existing.models.capacity import ExistingCapacity

_PEAK_TYPES = (ResourceType.ON_PEAK_DEMAND, ResourceType.SEASONAL_PEAK_DEMAND)
PASSIVE_DEMAND = (*_PEAK_TYPES, ResourceType.ENERGY_EFFICIENCY)


class Kind(models.TextChoices):
    CHALLENGE = "challenge", "Challenge"
    DECREASE = "decrease", "Election to accept a decrease"
    REPAIR = "repair", "Election to repair a decrease"
    INCREASE = "increase", "Election on an increase"
    PLAN_UPDATE = "plan_update", "Updated measurement and verification plan"
    CERTIFICATION = "certification", "Yearly certification"
    REACTIVATION = "reactivation", "Reactivation plan"


@dataclass(frozen=True)
class Form:
    section: Section
    # With none, it is due five Business Days after the resource's notification.
    deadline: Window.Kind | None = None


def _form(title: str, tariff: str, questions: str, document: str, deadline: Window.Kind | None = None) -> Form:
    optional = {"new_type", "evidence"}
    return Form(Section("terms", title, tariff, questions.split(), [document], optional), deadline)


_DATES = Window.Kind
FORMS: Mapping[str, Form] = {
    Kind.CHALLENGE: _form("The right figures", "III.13.1.2.3", "summer_mw winter_mw explanation", "evidence"),
    Kind.DECREASE: _form("The de-rating", "III.13.1.2.2.4(a)", "explanation", "cause", _DATES.RETIREMENT),
    Kind.REPAIR: _form("The repairs", "III.13.1.2.2.4(c)", "explanation works", "evidence", _DATES.RETIREMENT),
    Kind.INCREASE: _form(
        "The increase",
        "III.13.1.2.2.5",
        "added_summer_mw added_winter_mw investment explanation works",
        "costs",
        _DATES.SHOW_OF_INTEREST,
    ),
    Kind.PLAN_UPDATE: _form("The plan", "III.13.1.4.2.1", "explanation new_type", "plan"),
    Kind.CERTIFICATION: _form("The statement", "III.13.1.4.3.1.3", "", "statement", _DATES.CERTIFICATION),
    Kind.REACTIVATION: _form("The plan", "III.13.1.1.1.6(b)", "explanation works", "reactivation", _DATES.REACTIVATION),
}


class Request(AboutEntry):
    """What a lead participant asks, elects or certifies about its existing capacity."""

    class State(models.TextChoices):
        DRAFT = "draft"
        SUBMITTED = "submitted", "Awaiting ISO review"
        INFORMATION_REQUESTED = "information_requested", "More information requested"
        ACCEPTED = "accepted"
        REJECTED = "rejected"
        WITHDRAWN = "withdrawn"
        LAPSED = "lapsed"
        DISCARDED = "discarded"

    PENDING = (State.SUBMITTED, State.INFORMATION_REQUESTED)
    TONES = {**dict.fromkeys(PENDING, "waiting"), State.ACCEPTED: "good", State.REJECTED: "bad"}
    DETAILS = ("entry__existing",)
    QUESTIONS = questions_in(form.section for form in FORMS.values())
    DOCUMENT_KINDS = {
        "evidence": "Supporting evidence",
        "cause": "Evidence of the cause of the de-rating",
        "costs": "The project's costs",
        "plan": "Updated Measurement and Verification Plan",
        "statement": "Statement that the projects still perform as measured",
        "reactivation": "Reactivation plan",
        OTHER_DOCUMENT: "Something else",
    }

    state = state_field(State)
    kind = models.CharField(max_length=16, choices=Kind, editable=False)
    summer_mw = ask.mw("summer capacity")
    winter_mw = ask.mw("winter capacity")
    added_summer_mw = ask.mw("increase in summer output")
    added_winter_mw = ask.mw("increase in winter output")
    investment = ask.dollars("investment", "At $200 per kW or more, indexed, the increase is new capacity instead.")
    explanation = ask.text("explanation")
    new_type = ask.choice("new resource type", [(kind.value, label(kind)) for kind in _PEAK_TYPES])
    granted_summer_mw = ask.mw("corrected summer capacity")
    granted_winter_mw = ask.mw("corrected winter capacity")
    granted_latest_mw = ask.mw(
        "corrected latest summer rating", "Only if that was wrong. It decides a significant decrease."
    )

    def __str__(self) -> str:
        return f"{self.get_kind_display()} for {self.entry.name}"

    def get_absolute_url(self) -> str:
        return reverse("requests:detail", args=[self.pk])

    def sections(self) -> list[Section]:
        return [FORMS[self.kind].section]

    @property
    def capacity(self) -> ExistingCapacity:
        return self.entry.existing

    @property
    def tariff(self) -> str:
        return FORMS[self.kind].section.tariff

    def deadline(self) -> datetime | None:
        date = FORMS[self.kind].deadline
        return self.period.deadline(date) if date else self.capacity.challenge_by


class Work(Row):
    HELP = "Each measure, with permits, orders, delivery and testing. The last is the return to full output."

    request = models.ForeignKey(Request, models.CASCADE, related_name="works")
    milestone = models.CharField(max_length=LONGEST_NAME)
    due_on = models.DateField("date", validators=[validate_year])

    class Meta(Row.Meta):
        verbose_name = "milestone"
        verbose_name_plural = "critical path schedule"
