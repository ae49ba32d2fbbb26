from datetime import date, datetime

from django.core.mail import send_mail
from django.db import transaction

from portal.accounts.models import Organisation, User
from portal.accounts.roles import Role
from portal.accounts.services import invite
from portal.dates import show_day
from portal.errors import Conflict, Refusal
from portal.workflow.audit import audit
from portal.workflow.notices import notify
from qualification.sponsors.models import ADMITTERS, Registration

State = Registration.State


@transaction.atomic
def register(*, now: datetime, **answers: str) -> None:
    """The answer is the same whether or not the company or the address is known, and no email goes to the stranger."""
    registration = Registration(created_at=now, **answers)
    registration.full_clean()
    Organisation.objects.select_for_update(no_key=True).iso()  # the second of two clicks waits here
    if not Registration.objects.filter(state=State.PENDING, **answers).exists():
        registration.save()
        audit(None, "Registered", record=registration, now=now)
        people, url = User.objects.with_role(*ADMITTERS), registration.get_absolute_url()
        notify(people, subject=f"{registration.name} asks to be admitted", url=url, now=now)


def _lock(actor: User, registration: Registration, state: str) -> Registration:
    actor.require_role(*ADMITTERS)
    registration = Registration.objects.select_for_update(no_key=True).get(pk=registration.pk)
    if registration.state != state:
        raise Conflict(f"This is not possible: the registration is “{registration.get_state_display()}”.")
    return registration


@transaction.atomic
def admit(
    *, actor: User, registration: Registration, code: str, now: datetime, participant_since: date | None = None
) -> str:
    """Makes the company, and invites its contact. Returns the invitation's link."""
    registration = _lock(actor, registration, State.PENDING)
    if Organisation.objects.filter(pk__iexact=code).exists():
        raise Refusal({"code": f"{code} is already a company's ID."})
    company = Organisation.objects.create(id=code, name=registration.name)
    registration.state, registration.organisation = State.ADMITTED, company
    registration.participant_since = participant_since
    registration.full_clean()
    registration.save()
    audit(actor, f"Admitted as {code}", record=registration, now=now)
    roles = [Role.MAINTAINER, Role.SECURITY_ADMINISTRATOR]
    return invite(actor=None, organisation=company, email=registration.email, roles=roles, now=now)[1]


@transaction.atomic
def refuse(*, actor: User, registration: Registration, reason: str, now: datetime) -> None:
    registration = _lock(actor, registration, State.PENDING)
    registration.state, registration.reason = State.REFUSED, reason
    registration.save()
    audit(actor, "Refused", record=registration, reason=reason, now=now)
    subject, body = (
        "Your registration with the capacity market portal",
        f"The ISO did not admit the company.\n\n{reason}\n",
    )
    transaction.on_commit(lambda: send_mail(subject, body, None, [registration.email]), robust=True)


@transaction.atomic
def record_membership(*, actor: User, registration: Registration, participant_since: date, now: datetime) -> None:
    registration = _lock(actor, registration, State.ADMITTED)
    registration.participant_since = participant_since
    registration.full_clean()
    registration.save()
    audit(
        actor, f"Recorded it as a Market Participant since {show_day(participant_since)}", record=registration, now=now
    )
