from datetime import datetime
from decimal import Decimal

from django.db import models
from django.urls import reverse

from portal.accounts.models import Organisation
from portal.fields import MegawattField
from portal.indexes import SubstringIndex
from portal.market.models import Window
from portal.tables.schema import LONGEST_NAME
from portal.vocabulary import ResourceType
from portal.workflow.answers import section_answers, titled
from portal.workflow.models import Answer
from portal.workflow.sections import Section
from portal.workflow.submissions import Submission, state_field
from qualification.entries.models import Entry
from qualification.existing.models import ExistingCapacity
from qualification.proposals import kinds, sections
from qualification.proposals.kinds import Kind
from qualification.proposals.models import answers
from qualification.schedules.places import IMPORTS, Location


class Project(models.Model):
    company = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    # As it was last submitted.
    name = models.CharField("project name", max_length=LONGEST_NAME)

    class Meta:
        indexes = [SubstringIndex(fields=["name"], name="project_search")]

    def __str__(self) -> str:
        return self.name

    @property
    def code(self) -> str:
        return f"NEW-{self.pk}"


class Proposal(
    Submission,
    answers.SharedAnswers,
    answers.ExistingResourceAnswers,
    answers.ImportAnswers,
    answers.DemandAnswers,
    answers.Findings,
):
    """A project's Show of Interest and qualification package for one period."""

    class State(models.TextChoices):
        DRAFT = "draft"
        INTEREST_SUBMITTED = "interest_submitted", "Show of Interest under review"
        INTEREST_QUERY = "interest_query", "More requested on the Show of Interest"
        INTEREST_ACCEPTED = "interest_accepted", "Show of Interest accepted"
        PACKAGE_SUBMITTED = "package_submitted", "Package under review"
        PACKAGE_QUERY = "package_query", "More requested on the package"
        QUALIFIED = "qualified"
        CONDITIONAL = "conditional", "Qualified on condition"
        CLOSED = "closed", "Auction held"
        REJECTED = "rejected"
        WITHDRAWN = "withdrawn"
        LAPSED = "lapsed"
        DISCARDED = "discarded"

    BEFORE_PACKAGE = (State.INTEREST_SUBMITTED, State.INTEREST_QUERY, State.INTEREST_ACCEPTED)
    UNDECIDED = (*BEFORE_PACKAGE, State.PACKAGE_SUBMITTED, State.PACKAGE_QUERY)
    ACCEPTED = (State.QUALIFIED, State.CONDITIONAL)
    LIVE = (*UNDECIDED, *ACCEPTED)
    TONES = {**dict.fromkeys(UNDECIDED, "waiting"), **dict.fromkeys(ACCEPTED, "good"), State.REJECTED: "bad"}
    DETAILS = ("project", "existing", "entry")
    QUESTIONS = answers.QUESTIONS
    DOCUMENT_KINDS = sections.DOCUMENT_KINDS

    state = state_field(State)
    project = models.ForeignKey(Project, models.PROTECT, related_name="proposals", editable=False)
    kind = models.CharField(max_length=24, choices=Kind, editable=False)
    # What is left of a generator that cleared in part. It needs no new site control, schedule or deposit.
    remainder_summer_mw = MegawattField(null=True, editable=False)
    remainder_winter_mw = MegawattField(null=True, editable=False)
    package_submitted_at = models.DateTimeField(null=True, editable=False)
    # The answers that a material change is measured from, as first and as last submitted.
    first_declared = models.JSONField(default=dict, editable=False)
    last_declared = models.JSONField(default=dict, editable=False)
    # The prices that an import may still lower, and until when.
    determined_pairs = models.JSONField(default=list, editable=False)
    revise_by = models.DateTimeField(null=True, editable=False)
    # Counted from its own determination, in case that was late.
    elect_by = models.DateTimeField(null=True, editable=False)
    withdraw_by = models.DateTimeField(null=True, editable=False)
    deposit_by = models.DateTimeField(null=True, editable=False)
    entry = models.OneToOneField(Entry, models.PROTECT, null=True, related_name="proposal", editable=False)

    class Meta(Submission.Meta):
        indexes = [SubstringIndex(fields=["name"], name="proposal_search")]
        constraints = [
            models.UniqueConstraint(
                fields=["project", "period"], condition=~models.Q(state="discarded"), name="one_proposal_a_period"
            )
        ]

    def __str__(self) -> str:
        return self.name or self.project.name

    def get_absolute_url(self) -> str:
        return reverse("proposals:detail", args=[self.pk])

    def summary(self) -> str:
        return f"{self.get_kind_display()} for {self.period_id}, from {self.company}"

    def sections(self) -> list[Section]:
        return sections.sections_of(self)

    def sections_sent_by(self, move: str) -> list[Section]:
        has_package = self.package_submitted_at or move == "submit_package"
        return [section for section in self.sections() if has_package or section.stage == sections.INTEREST]

    def answers(self) -> list[Answer]:
        facts = {"Project ID": self.project.code, "Kind": self.get_kind_display()}
        sent = self.sections() if self.state in sections.EDITED_IN else self.sections_sent_by("")
        return [*titled("Proposal", facts), *section_answers(self, sent)]

    @property
    def code(self) -> str:
        return self.existing.code if self.existing else self.project.code

    def existing_choices(self) -> "models.QuerySet[ExistingCapacity]":
        generators = [ResourceType.GENERATOR, ResourceType.INTERMITTENT, ResourceType.SETTLEMENT_ONLY]
        own = ExistingCapacity.objects.filter(company=self.company_id, period=self.period_id, type__in=generators)
        choices: models.QuerySet[ExistingCapacity] = own.exclude(notified_at=None)
        return choices

    @property
    def has_ended(self) -> bool:
        return self.state not in (self.State.DRAFT, *self.LIVE)

    @property
    def is_demand(self) -> bool:
        return self.kind in kinds.DEMAND

    @property
    def is_import(self) -> bool:
        return self.kind == Kind.IMPORT

    @property
    def may_be_renewable(self) -> bool:
        """III.13.1.1.1.7"""
        return self.kind in (*kinds.GENERATORS, Kind.ON_PEAK_DEMAND)

    @property
    def is_remainder(self) -> bool:
        return self.remainder_summer_mw is not None

    @property
    def changes_existing(self) -> bool:
        return self.kind in (*kinds.WHOLE, *kinds.ADDED) and not self.is_remainder

    @property
    def is_whole(self) -> bool:
        return self.kind in kinds.WHOLE and not self.is_remainder

    @property
    def is_new_resource(self) -> bool:
        """It builds on neither an existing resource nor an earlier award."""
        return not (self.existing_id or self.is_remainder)

    @property
    def uses_upgrade(self) -> bool:
        return self.is_import and self.interface == Location.ELECTIVE_UPGRADE

    @property
    def awaits_upgrade(self) -> bool:
        return self.uses_upgrade and not self.upgrade_in_service

    @property
    def must_offer(self) -> bool:
        """Whether it needs an offer in each round. Most imports give their prices beforehand instead."""
        is_built_for_it = self.backing == self.Backing.NEW_RESOURCE and self.adds_transmission
        return bool(not self.is_import or is_built_for_it or self.uses_upgrade)

    @property
    def builds(self) -> bool:
        """Whether there is a site to control, and a critical path to it."""
        if self.is_import:
            return self.backing == self.Backing.NEW_RESOURCE or self.awaits_upgrade
        return self.kind in kinds.GENERATORS and not self.is_remainder

    @property
    def is_unbuilt(self) -> bool:
        """Whether it is non-commercial, so posts collateral and is monitored (III.13.1.9.2.4, III.13.3.1.2)."""
        return self.builds or not self.is_import

    @property
    def is_within_agreement(self) -> bool:
        """Whether the resource, with this project, stays within its Interconnection Agreement."""
        if not (self.changes_existing and self.existing and self.agreement_mw and self.summer_mw):
            return False
        return self.summer_mw + (0 if self.is_whole else self.existing.summer_mw) <= self.agreement_mw

    @property
    def skips_interest(self) -> bool:
        """III.13.1.1.1.3"""
        return self.kind == Kind.INCREMENTAL and self.is_within_agreement

    @property
    def needs_interconnection(self) -> bool:
        return self.awaits_upgrade or (self.kind in kinds.GENERATORS and not self.is_within_agreement)

    @property
    def needs_analysis(self) -> bool:
        """III.13.1.1.2.3, III.13.1.3.5.5, III.13.1.4.1.1.3"""
        return self.needs_interconnection or self.kind == Kind.ACTIVE_DEMAND

    @property
    def needs_offer_review(self) -> bool:
        """III.13.1.1.2.2.3(a), III.13.1.3.5.6"""
        return self.is_import or bool(self.wants_low_offer)

    @property
    def location(self) -> str:
        return self.interface if self.is_import else self.load_zone

    @property
    def resource_type(self) -> str:
        if self.existing:
            return self.existing.type
        if self.kind == Kind.ON_PEAK_DEMAND and self.measure == ResourceType.ENERGY_EFFICIENCY:
            return ResourceType.ENERGY_EFFICIENCY  # which has no score off peak (III.13.7.2.4)
        return self.kind if self.kind in ResourceType.__members__.values() else ResourceType.GENERATOR

    @property
    def trigger_price(self) -> Decimal:
        return self.period.schedule.trigger_price(IMPORTS if self.is_import else self.measure or self.technology)

    def interest_deadline(self) -> datetime | None:
        return self.period.deadline(Window.Kind.SHOW_OF_INTEREST)

    def package_deadline(self) -> datetime | None:
        return self.period.deadline(Window.Kind.NEW_QUALIFICATION)

    def _later_of(self, kind: Window.Kind, own: datetime | None) -> datetime | None:
        return max(filter(None, [self.period.deadline(kind), own]), default=None)

    def renewable_deadline(self) -> datetime | None:
        return self._later_of(Window.Kind.RENEWABLE, self.elect_by)

    def withdrawal_deadline(self) -> datetime | None:
        return self._later_of(Window.Kind.WITHDRAWAL, self.withdraw_by)

    def deposit_deadline(self) -> datetime | None:
        return self._later_of(Window.Kind.FCM_DEPOSIT, self.deposit_by)
