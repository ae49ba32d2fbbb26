from django.db import models
from django.db.models import Q
from django.urls import reverse

from portal.accounts.roles import MARKET_STAFF
from portal.market.models import Period
from portal.tables.schema import LONGEST_ID, LONGEST_NAME
from portal.workflow import questions as ask
from portal.workflow.models.records import OTHER_DOCUMENT
from portal.workflow.sections import Section
from portal.workflow.submissions import CompanyRecord, state_field

SECTION = "III.13.7.1.1.5"


class Finding(CompanyRecord):
    """That a resource is a Poorly Performing Resource. Until it is lifted, the resource takes on no obligation."""

    class State(models.TextChoices):
        BARRED = "barred"
        SUBMITTED = "submitted", "Barred; remedy under review"
        LIFTED = "lifted"
        HANDED_OVER = "handed_over", "Passed to the new lead"

    IN_FORCE = (State.BARRED, State.SUBMITTED)
    TONES = {State.BARRED: "bad", State.SUBMITTED: "waiting", State.LIFTED: "good"}
    STAFF = MARKET_STAFF
    QUESTIONS = ["remedy"]
    DOCUMENT_KINDS = {OTHER_DOCUMENT: "Evidence"}

    state = state_field(State)
    resource = models.CharField(max_length=LONGEST_ID, editable=False)
    resource_name = models.CharField(max_length=LONGEST_NAME, editable=False)
    through = models.ForeignKey(
        Period, models.PROTECT, related_name="+", editable=False, help_text="The last period tested."
    )
    years = models.JSONField(editable=False, help_text="The periods tested, each with its events, failures and score.")
    remedy = ask.text("what caused the low scores, and what has been done about it")

    class Meta(CompanyRecord.Meta):
        constraints = [
            models.UniqueConstraint(
                fields=["resource"], condition=Q(state__in=["barred", "submitted"]), name="one_bar_at_a_time"
            )
        ]

    def __str__(self) -> str:
        return f"Poor performance of {self.resource_name}"

    def get_absolute_url(self) -> str:
        return reverse("findings:detail", args=[self.pk])

    def summary(self) -> str:
        return f"Resource {self.resource}, on its availability through {self.through_id}"

    def sections(self) -> list[Section]:
        return [Section("remedy", "Remedy", SECTION, self.QUESTIONS)]
