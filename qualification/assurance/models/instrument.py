from datetime import datetime, timedelta
from decimal import Decimal

from django.db import models
from django.urls import reverse

from portal.dates import eastern_time
from portal.fields import MoneyField
from portal.web.templatetags import figures
from portal.workflow import questions as ask
from portal.workflow.models.records import OTHER_DOCUMENT
from portal.workflow.sections import Section, questions_in
from portal.workflow.submissions import CompanyRecord, state_field
from qualification.assurance import ratings
from qualification.assurance.models.account import CREDIT_STAFF

POLICY = "Financial Assurance Policy"
RATINGS = ["sp_rating", "moodys_rating", "fitch_rating"]


class Kind(models.TextChoices):
    CASH = "cash", "Cash deposit"
    LETTER = "letter", "Letter of credit"
    GUARANTY = "guaranty", "Corporate guaranty"
    RETURN = "return", "Return of collateral"


def _terms(*questions: str, documents: tuple[str, ...] = (), optional: tuple[str, ...] = ()) -> Section:
    return Section("terms", "Terms", POLICY, ["amount", *questions], documents, {*RATINGS, *optional})


_TERMS: dict[str, Section] = {
    Kind.CASH: _terms("wire_reference"),
    Kind.LETTER: _terms("issuer", "is_us_bank", *RATINGS, "expires_on", documents=("signed",)),
    Kind.GUARANTY: _terms(
        "issuer", "is_foreign", *RATINGS, "expires_on", documents=("signed", "accounts"), optional=("expires_on",)
    ),
    Kind.RETURN: _terms("source", optional=("source",)),
}


class Instrument(CompanyRecord):
    """Collateral that a company offers, or asks to have back."""

    class State(models.TextChoices):
        DRAFT = "draft"
        SUBMITTED = "submitted", "Awaiting credit staff"
        INFORMATION_REQUESTED = "information_requested", "More information requested"
        ACCEPTED = "accepted"
        EXPIRED = "expired"
        DRAWN = "drawn", "Drawn into cash"
        REVOKED = "revoked"
        REJECTED = "rejected", "Refused"
        WITHDRAWN = "withdrawn"
        DISCARDED = "discarded"

    PENDING = (State.SUBMITTED, State.INFORMATION_REQUESTED)
    TONES = {**dict.fromkeys(PENDING, "waiting"), State.ACCEPTED: "good", State.REJECTED: "bad", State.REVOKED: "bad"}
    STAFF = CREDIT_STAFF
    QUESTIONS = questions_in(_TERMS.values())
    DOCUMENT_KINDS = {
        "signed": "The signed instrument, in the ISO's template language",
        "accounts": "The guarantor's financial statements",
        OTHER_DOCUMENT: "Something else",
    }

    state = state_field(State)
    kind = models.CharField(max_length=8, choices=Kind, editable=False)
    amount = ask.dollars("amount")
    wire_reference = ask.line("wire reference", longest=64)
    issuer = ask.line("issuer")
    is_us_bank = ask.yes_no("is it a US bank, or the US branch of a foreign one?")
    is_foreign = ask.yes_no("is the guarantor foreign?")
    sp_rating = ask.choice("S&P rating", ratings.STANDARD, "Give each rating that it has. The lowest governs.")
    moodys_rating = ask.choice("Moody's rating", ratings.MOODYS)
    fitch_rating = ask.choice("Fitch rating", ratings.STANDARD)
    expires_on = ask.day("last day in force")
    source = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name="instrument to reduce",
        help_text="Blank for cash.",
    )
    net_worth_limit = ask.dollars("limit from the guarantor's tangible net worth")
    total_due = ask.dollars("pool's Total Amount Due and Owing")
    # The amount as it was last submitted.
    sent_amount = MoneyField(null=True, editable=False)
    answer_by = models.DateTimeField(null=True, editable=False)

    def __str__(self) -> str:
        return f"{self.get_kind_display()}{f' of {figures.money(self.amount)}' if self.amount else ''}"

    def get_absolute_url(self) -> str:
        return reverse("collateral:detail", args=[self.pk])

    def summary(self) -> str:
        return f"For {self.company}{f', from {self.issuer}' if self.issuer else ''}"

    def sections(self) -> list[Section]:
        return [_TERMS[self.kind]]

    def source_choices(self) -> "models.QuerySet[Instrument]":
        own: models.QuerySet[Instrument] = Instrument.objects.filter(company=self.company_id, state=self.State.ACCEPTED)
        return own.filter(kind__in=[Kind.LETTER, Kind.GUARANTY])

    @property
    def governing_rating(self) -> str:
        return str(max(filter(None, (getattr(self, name) for name in RATINGS)), key=ratings.rank, default=""))

    @property
    def holding(self) -> "Instrument | None":
        """What its entries in the ledger belong to. All cash is one holding, which is None."""
        return {Kind.CASH: None, Kind.RETURN: self.source}.get(Kind(self.kind), self)

    def balance(self) -> Decimal:
        return sum((movement.amount for movement in self.movements.all()), Decimal(0))

    def ends_at(self) -> datetime | None:
        return eastern_time(self.expires_on + timedelta(days=1)) if self.expires_on else None
