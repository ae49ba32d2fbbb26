from typing import Self

from django.db import models
from django.urls import reverse

from portal.accounts.models import Organisation, User
from portal.accounts.roles import Role
from portal.fields import validate_year
from portal.tables.schema import LONGEST_NAME
from portal.workflow.models.records import LONGEST_TEXT

ADMITTERS = (Role.REVIEWER, Role.STAFF_ADMINISTRATOR)
REGISTRATION_READERS = (*ADMITTERS, Role.AUDITOR)
QUESTIONS = ["name", "address", "contact_name", "email", "phone", "about"]


class RegistrationQuerySet(models.QuerySet["Registration"]):
    def visible_to(self, user: User) -> Self:
        return self.all() if user.has_role(*REGISTRATION_READERS) else self.none()


class Registration(models.Model):
    """A company's request for a place in the portal. It comes from someone with no account."""

    class State(models.TextChoices):
        PENDING = "pending", "Awaiting ISO review"
        ADMITTED = "admitted"
        REFUSED = "refused"

    TONES = {State.PENDING: "waiting", State.ADMITTED: "good", State.REFUSED: "bad"}

    state = models.CharField(max_length=8, choices=State, default=State.PENDING, editable=False)
    name = models.CharField("company's legal name", max_length=LONGEST_NAME)
    address = models.CharField(max_length=LONGEST_NAME)
    contact_name = models.CharField("contact's name", max_length=LONGEST_NAME)
    email = models.EmailField("contact's email", help_text="The invitation to set up the first account goes here.")
    phone = models.CharField("contact's phone", max_length=40)
    about = models.TextField("what you plan to propose", max_length=LONGEST_TEXT)
    created_at = models.DateTimeField(editable=False)
    reason = models.TextField(blank=True, editable=False)
    organisation = models.OneToOneField(Organisation, models.PROTECT, null=True, related_name="+", editable=False)
    participant_since = models.DateField("Market Participant since", null=True, blank=True, validators=[validate_year])

    objects = RegistrationQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Registration of {self.name}"

    def get_absolute_url(self) -> str:
        return reverse("sponsors:detail", args=[self.pk])
