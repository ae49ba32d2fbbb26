from decimal import Decimal
from typing import Self

from django.core.validators import MaxLengthValidator, MinValueValidator
from django.db import models
from django.urls import reverse

from portal.accounts.models import Organisation, User
from portal.accounts.roles import Role
from portal.fields import MegawattField, validate_year
from portal.market.models import Period
from portal.workflow.answers import field_answers
from portal.workflow.models import Answer, WorkflowRecord
from portal.workflow.models.records import LONGEST_TEXT

PROPOSAL_READERS = (Role.REVIEWER, Role.CREDIT, Role.MARKET_MONITOR, Role.AUCTION_MANAGER, Role.AUDITOR)

# The Show of Interest form of III.13.1.1.2.1, in the order in which it is asked.
SECTIONS = {
    "Project": ["name", "period", "location", "commercial_operation_on", "site_control_until"],
    "Sponsor": ["contact_name", "contact_email", "contact_phone", "customer_status"],
    "Capacity": ["capacity_kind", "was_capacity_resource", "asset_id", "capacity_mw", "economic_minimum_mw"],
    "Equipment": ["technology", "equipment"],
    "Interconnection": ["queue_position", "interconnection_status", "interconnection_point"],
}
FORM_FIELDS = [name for names in SECTIONS.values() for name in names]


class ProposalQuerySet(models.QuerySet["Proposal"]):
    def visible_to(self, user: User) -> Self:
        visible = self.filter(user.may_read("sponsor", staff=PROPOSAL_READERS))
        # Until it is submitted, a proposal is the sponsor's own business.
        is_staff = user.organisation.is_iso and not user.has_role(Role.AUDITOR)
        return visible.filter(submitted_at__isnull=False) if is_staff else visible

    def with_details(self) -> Self:
        return self.select_related("sponsor", "period")


class Proposal(WorkflowRecord):
    """A New Capacity Show of Interest for a generator. A draft may leave most answers blank."""

    class State(models.TextChoices):
        DRAFT = "draft"
        SUBMITTED = "submitted", "Awaiting ISO review"
        INFORMATION_REQUESTED = "information_requested", "More information needed"
        ACCEPTED = "accepted"
        REJECTED = "rejected"
        WITHDRAWN = "withdrawn"

    TONES = {
        State.SUBMITTED: "waiting",
        State.INFORMATION_REQUESTED: "waiting",
        State.ACCEPTED: "good",
        State.REJECTED: "bad",
    }

    class CustomerStatus(models.TextChoices):
        PARTICIPANT = "participant", "Market Participant"
        APPLYING = "applying", "Applying to be a Market Participant"
        NONE = "none", "Not an ISO customer"

    class CapacityKind(models.TextChoices):
        NEW = "new", "A new resource"
        INCREMENTAL = "incremental", "Added to an existing resource"
        RESTORED = "restored", "Restored to a resource de-rated for three years or more"

    class Technology(models.TextChoices):
        COMBINED_CYCLE = "combined_cycle", "Combined cycle"
        COMBUSTION_TURBINE = "combustion_turbine", "Combustion turbine"
        ONSHORE_WIND = "onshore_wind", "Onshore wind"
        OFFSHORE_WIND = "offshore_wind", "Offshore wind"
        SOLAR = "solar"
        HYDRO = "hydro"
        STORAGE = "storage"
        OTHER = "other"

    class InterconnectionStatus(models.TextChoices):
        REQUESTED = "requested", "Interconnection Request submitted"
        FEASIBILITY_STUDY = "feasibility_study", "Feasibility Study Agreement executed"
        SYSTEM_IMPACT_STUDY = "system_impact_study", "System Impact Study Agreement executed"
        AGREEMENT = "agreement", "Interconnection Agreement executed"

    state = models.CharField(max_length=24, choices=State, default=State.DRAFT, db_index=True, editable=False)
    sponsor = models.ForeignKey(Organisation, models.PROTECT, related_name="proposals", editable=False)
    submitted_at = models.DateTimeField(null=True, blank=True, editable=False)

    name = models.CharField("project name", max_length=120)
    period = models.ForeignKey(Period, models.PROTECT, related_name="+", verbose_name="commitment period")
    location = models.CharField("address or location", max_length=300, blank=True)
    commercial_operation_on = models.DateField(
        "expected commercial operation", null=True, blank=True, validators=[validate_year]
    )
    site_control_until = models.DateField(
        "site controlled until",
        null=True,
        blank=True,
        validators=[validate_year],
        help_text="If you own the site, give the period's last day.",
    )
    contact_name = models.CharField(max_length=120, blank=True)
    contact_email = models.EmailField(blank=True)
    contact_phone = models.CharField(max_length=40, blank=True)
    customer_status = models.CharField("ISO customer status", max_length=12, choices=CustomerStatus, blank=True)
    capacity_kind = models.CharField("kind of capacity", max_length=12, choices=CapacityKind, blank=True)
    was_capacity_resource = models.BooleanField(
        "has it had a capacity obligation or payment before?", null=True, blank=True
    )
    asset_id = models.CharField("asset ID", max_length=40, blank=True, help_text="Only for an existing resource.")
    capacity_mw = MegawattField("capacity (MW)", null=True, blank=True, validators=[MinValueValidator(Decimal(0))])
    economic_minimum_mw = MegawattField(
        "Economic Minimum Limit (MW)",
        null=True,
        blank=True,
        validators=[MinValueValidator(Decimal(0))],
        help_text="The lowest output at which it can be dispatched.",
    )
    technology = models.CharField(max_length=20, choices=Technology, blank=True)
    equipment = models.TextField("equipment configuration", blank=True, validators=[MaxLengthValidator(LONGEST_TEXT)])
    queue_position = models.PositiveIntegerField(
        null=True, blank=True, help_text="The number that the ISO gave your Interconnection Request."
    )
    interconnection_status = models.CharField(max_length=20, choices=InterconnectionStatus, blank=True)
    interconnection_point = models.CharField("point of interconnection", max_length=200, blank=True)

    objects = ProposalQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("proposals:detail", args=[self.pk])

    def summary(self) -> str:
        return f"Show of Interest for {self.period_id}, from {self.sponsor}"

    def answers(self) -> list[Answer]:
        return field_answers(self, SECTIONS)
