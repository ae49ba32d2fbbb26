from functools import cached_property
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from portal.accounts.roles import STAFF_ROLES
from portal.operations.status import Status, system_status
from portal.operations.verifying import VERIFIERS, start_verifying
from portal.web.blocks import Grid, Panel
from portal.web.templatetags import figures
from portal.web.views import ConfirmPage, PanelsPage
from portal.workflow.answers import titled
from portal.workflow.models import Job


class StatusPage(PanelsPage):
    roles = STAFF_ROLES
    title = "System status"
    intro = "The deadline sweep applies what follows each deadline, resends lost jobs and seals the audit trail."

    @cached_property
    def status(self) -> Status:
        return system_status(self.user)

    def actions(self) -> list[tuple[str, str]]:
        return [("Verify the records", reverse("operations:verify"))] if self.user.has_role(*VERIFIERS) else []

    def notes(self) -> list[str]:
        return self.status.warnings

    def panels(self) -> list[Panel]:
        status = self.status
        beats = [
            [beat.get_task_display(), figures.eastern(beat.finished_at), f"{beat.seconds:.1f}", str(beat.faults)]
            for beat in status.heartbeats
        ]
        jobs = {Job.State(state).label: figures.number(count) for state, count in status.jobs.items()}
        services = {name.capitalize(): "Answers" if up else "Does not answer" for name, up in status.services.items()}
        trail = (
            "Each entry is chained to the one before. Keep the head elsewhere, to prove later that none was cut off."
        )
        return [
            Panel(
                "Regular work", grids=[Grid("Regular work", ["Task", "Last run", "Seconds", "Faults"], beats, [2, 3])]
            ),
            Panel("Jobs", answers=titled("", jobs), links=[("See the jobs", reverse("workflow:jobs"))]),
            Panel("Services", answers=titled("", services | {"Emails waiting": figures.number(status.emails_waiting)})),
            Panel("Audit trail", trail, answers=titled("", {"Head": status.trail_head or "Nothing is sealed yet"})),
        ]


class VerifyPage(ConfirmPage):
    roles = VERIFIERS
    title, submit_label = "Verify the records", "Verify"
    intro = "This checks the audit trail's chain, every document and every statement. It changes nothing."

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        return redirect(start_verifying(actor=self.user, now=self.now))
