from typing import Any

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import HttpResponse
from django.urls import reverse
from django.utils.decorators import method_decorator

from portal.errors import Refusal
from portal.web.blocks import Panel
from portal.web.views import FormPage, ListPage, PanelsPage, RecordPage
from portal.workflow.answers import section_answers
from portal.workflow.sections import Section
from qualification.sponsors import forms, lists, services
from qualification.sponsors.models import ADMITTERS, QUESTIONS, REGISTRATION_READERS, Registration
from qualification.sponsors.throttling import RegistrationThrottle

_DECISION = ["organisation", "participant_since", "reason"]


@method_decorator(login_not_required, name="dispatch")
class RegisterPage(FormPage):
    form_class = forms.RegistrationForm
    title, submit_label = "Register your company", "Register"
    intro = "For a project sponsor that is new to the portal. You need not be a Market Participant yet."

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        if not RegistrationThrottle().allow_request(self.request, self):  # type: ignore[arg-type]
            raise Refusal("Too many registrations have come from your network. Try again in an hour.")
        services.register(now=self.now, **data)
        return self.done(f"The ISO has your registration, and will answer at {data['email']}.", "account_login")


class RegistrationList(ListPage):
    roles = REGISTRATION_READERS
    queryset = Registration.objects.all()
    table_class, filterset_class = lists.RegistrationTable, lists.RegistrationFilter
    title = "Registrations"
    empty = "No company has registered. The sign-in page links to the form."


class AboutRegistration(RecordPage[Registration]):
    queryset = Registration.objects.all()


class RegistrationPage(AboutRegistration, PanelsPage):
    def title(self) -> str:
        return str(self.record)

    def back(self) -> tuple[str, str]:
        return "Registrations", reverse("sponsors:list")

    def actions(self) -> list[tuple[str, str]]:
        by_state: dict[str, list[tuple[str, str]]] = {
            Registration.State.PENDING: [("Admit", "admit"), ("Refuse", "refuse")],
            Registration.State.ADMITTED: [("Record Market Participant status", "membership")],
        }
        offered = by_state.get(self.record.state, []) if self.user.has_role(*ADMITTERS) else []
        return [(label, reverse(f"sponsors:{name}", args=[self.record.pk])) for label, name in offered]

    def panels(self) -> list[Panel]:
        section = Section("", "Company", questions=[*QUESTIONS, *_DECISION], optional=_DECISION)
        return [Panel("Company", answers=section_answers(self.record, [section]))]


class AdmitPage(AboutRegistration, FormPage):
    roles = ADMITTERS
    form_class = forms.AdmitForm
    title = submit_label = "Admit"
    intro = "Check that the contact speaks for the company. They become its maintainer and security administrator."

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        link = services.admit(actor=self.user, registration=self.record, now=self.now, **data)
        shown = f" A demo sends no email, so here is its link: {link}" if settings.DEMO else ""
        return self.done(f"{self.record.name} is admitted, and its invitation is sent.{shown}", self.record)


class RefusePage(AboutRegistration, FormPage):
    roles = ADMITTERS
    form_class = forms.RefuseForm
    title = submit_label = "Refuse"

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        services.refuse(actor=self.user, registration=self.record, now=self.now, **data)
        return self.done("The registration is refused.", self.record)


class MembershipPage(AboutRegistration, FormPage):
    roles = ADMITTERS
    form_class = forms.MembershipForm
    title = "Record Market Participant status"
    intro = "A project qualifies only if its sponsor is one 30 days before the FCM Deposit is due (III.13.1)."

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        services.record_membership(actor=self.user, registration=self.record, now=self.now, **data)
        return self.done("The date is saved.", self.record)
