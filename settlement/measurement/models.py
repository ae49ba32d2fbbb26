from django.db import models
from django.urls import reverse

from portal.accounts.roles import Role
from portal.fields import MegawattField, MonthField
from portal.market.models import Resource
from portal.workflow import questions as ask
from portal.workflow.answers import titled
from portal.workflow.models import Answer
from portal.workflow.models.records import OTHER_DOCUMENT
from portal.workflow.sections import Section
from portal.workflow.submissions import CompanyRecord, state_field

METER_DATA, RESULTS = "meter_data", "results"
MOST_KWH = 999_999_999
SECTION = "III.13.1.4.3"


class Measurement(CompanyRecord):
    """A demand resource's monthly Measurement and Verification Summary Report."""

    IS_KNOWN_BY_NUMBER = True

    class State(models.TextChoices):
        DRAFT = "draft"
        SUBMITTED = "submitted", "Awaiting the ISO"
        INFORMATION_REQUESTED = "information_requested", "More information requested"
        ACCEPTED = "accepted"
        REJECTED = "rejected"
        WITHDRAWN = "withdrawn"
        DISCARDED = "discarded"

    class Basis(models.TextChoices):
        HOURLY = "hourly", "Hourly meter data"
        TOTAL = "total", "Total energy over the peak hours"
        ESTIMATE = "estimate", "An estimate, for one month that lacks data"
        AUDIT = "audit", "An earlier audit, for up to twelve months without peak or dispatched hours"

    PENDING = (State.SUBMITTED, State.INFORMATION_REQUESTED)
    TONES = {**dict.fromkeys(PENDING, "waiting"), State.ACCEPTED: "good", State.REJECTED: "bad"}
    STAFF = (Role.SETTLEMENTS, Role.REVIEWER, Role.MARKET_MONITOR, Role.AUDITOR)
    DETAILS = ("resource",)
    OPTIONAL = ["customer_load_kwh", "net_supply_mw", "new_measures_mw"]
    QUESTIONS = ["reduction_kwh", "audited_on", "reduction_mw", *OPTIONAL, "method"]
    DOCUMENT_KINDS = {
        METER_DATA: "Hourly meter data",
        RESULTS: "The audit or estimate",
        OTHER_DOCUMENT: "Other evidence",
    }

    state = state_field(State)
    resource = models.ForeignKey(Resource, models.PROTECT, related_name="+", editable=False)
    month = MonthField(editable=False, help_text="For an audit, the first month that it is to cover.")
    basis = models.CharField(max_length=8, choices=Basis, editable=False)
    reduction_kwh = ask.count("reduction or output over the month's peak hours (kWh)", most=MOST_KWH)
    customer_load_kwh = ask.count(
        "the customer's load over those hours (kWh)", "Only for distributed generation.", most=MOST_KWH
    )
    audited_on = ask.day("day of the audit")
    reduction_mw = ask.mw("average hourly reduction or output")
    net_supply_mw = ask.mw("part of that beyond the customer's load", "Only for distributed generation.")
    new_measures_mw = ask.mw("part of the value that comes from new measures", "Those installed since the last report.")
    method = ask.text("how it was measured", "Name the part of your Measurement and Verification Plan that it follows.")
    # As the ISO accepted it, since the peak hours may be corrected later.
    accepted_mw = MegawattField(null=True, blank=True, editable=False)
    working = models.JSONField(default=list, blank=True, editable=False)

    def __str__(self) -> str:
        return f"Measurement report {self.pk}" if self.pk else "Measurement report"

    def get_absolute_url(self) -> str:
        return reverse("measurements:detail", args=[self.pk])

    def summary(self) -> str:
        when = f"{'from' if self.basis == self.Basis.AUDIT else 'in'} {self.month.name}"
        return f"{self.resource.name} {when}: {self.basis_in_words}"

    @property
    def basis_in_words(self) -> str:
        return self.Basis(self.basis).label.split(",")[0].lower()

    def sections(self) -> list[Section]:
        questions, documents, intro = _ASKED[self.Basis(self.basis)]
        asked = [*questions, "new_measures_mw", "method"]
        return [Section("figures", "Figures", SECTION, asked, documents, self.OPTIONAL, intro)]

    def answers(self) -> list[Answer]:
        about = {
            "Company": self.company,
            "Resource": f"{self.resource.name} ({self.resource.code})",
            "Month": self.month.name,
        }
        return [*titled("What it covers", {**about, "Basis": self.get_basis_display()}), *super().answers()]


_FILE_LAYOUT = (
    "Attach one CSV file or workbook with the columns hour_start and reduction_mw, and for distributed generation "
    "customer_load_mw. Write a time like 2017-07-12 13:00, Eastern. The portal picks out the peak hours."
)
_ASKED: dict[Measurement.Basis, tuple[list[str], list[str], str]] = {
    Measurement.Basis.HOURLY: ([], [METER_DATA], _FILE_LAYOUT),
    Measurement.Basis.TOTAL: (
        ["reduction_kwh", "customer_load_kwh"],
        [],
        "The portal divides by the month's peak hours.",
    ),
    Measurement.Basis.ESTIMATE: (["reduction_mw", "net_supply_mw"], [RESULTS], ""),
    Measurement.Basis.AUDIT: (["audited_on", "reduction_mw", "net_supply_mw"], [RESULTS], ""),
}
