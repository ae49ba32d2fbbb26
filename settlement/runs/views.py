from contextlib import suppress
from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse

from portal.accounts.roles import Role
from portal.dates import Month
from portal.errors import Conflict
from portal.web.views import ConfirmPage, DetailPage, FormPage, ListPage, RecordPage, month_or_404
from settlement.billing.services import issue_checks, issue_run
from settlement.runs import downloads, forms, lists, services
from settlement.runs.models import RUN_READERS, Line, Run
from settlement.runs.review import review_panels
from settlement.runs.selectors import seems_current
from settlement.runs.totals import totals


class RunList(ListPage):
    roles = RUN_READERS
    queryset = Run.objects.select_related("job", "prepared_by", "cause")
    table_class, filterset_class = lists.RunTable, lists.RunFilter
    title = "Settlement runs"
    intro = "A run settles one month. Participants see nothing of it until it is issued."
    empty = "No month has been run. Load a market, and then start a run."

    def actions(self) -> list[tuple[str, str]]:
        return [("Start a run", reverse("runs:start"))] if self.user.has_role(Role.SETTLEMENTS) else []


class StartRun(FormPage):
    roles = (Role.SETTLEMENTS,)
    form_class = forms.StartRunForm
    title = "Start a settlement run"
    intro = "You see first what the month lacks. A month that has been issued is resettled."
    submit_label = "Check the month"

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "now": self.now}

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        with suppress(Conflict):  # another month is being checked, and the next page has its own button
            services.check_readiness(actor=self.user, month=data["month"], now=self.now)
        return redirect("runs:readiness", data["month"])


class ReadinessPage(ConfirmPage):
    roles = (Role.SETTLEMENTS,)
    template_name = "runs/readiness.html"
    submit_label = "Start the run"

    @cached_property
    def month(self) -> Month:
        return month_or_404(self.kwargs["month"])

    def title(self) -> str:
        return f"{'Resettle' if Run.objects.standing_for(self.month) else 'Settle'} {self.month.name}"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        checked = services.READINESS.latest(self.user, self.month, with_result=True)
        return super().get_context_data(calculation=checked, **kwargs)

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        if "check" in self.request.POST:
            services.check_readiness(actor=self.user, month=self.month, now=self.now)
            return redirect("runs:readiness", self.month)
        return redirect(services.start_run(actor=self.user, month=self.month, now=self.now))


class RunPage(DetailPage[Run]):
    queryset = Run.objects.select_related("job__started_by", "prepared_by", "issued_by", "cause", "previous")
    template_name = "runs/run.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        run = self.record
        may_settle = self.user.has_role(Role.SETTLEMENTS) and not run.cause
        return super().get_context_data(
            totals=totals(run.lines.all()),
            panels=review_panels(run),
            may_settle=may_settle,
            is_stale=run.state == Run.State.READY and not seems_current(run),
        )


class SignOffPage(RecordPage[Run], ConfirmPage):
    roles = (Role.SETTLEMENTS,)
    queryset = Run.objects.all()
    title = submit_label = "Sign off"
    intro = "The schedule started this run. Sign it off once you have reviewed it, and a colleague can then issue it."

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        services.sign_off(actor=self.user, run=self.record, now=self.now)
        return self.done(f"{self.record} is signed off.", self.record)


class DiscardPage(RecordPage[Run], ConfirmPage):
    roles = (Role.SETTLEMENTS,)
    queryset = Run.objects.all()
    title = submit_label = "Discard the run"
    intro = "It stays on record, and can no longer be issued."

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        services.discard_run(actor=self.user, run=self.record, now=self.now)
        return self.done(f"{self.record} is discarded.", self.record)


class ReplayPage(RecordPage[Run], ConfirmPage):
    queryset = Run.objects.exclude(completed_at=None)
    template_name = "runs/calculator.html"
    intro = "The run's saved inputs are settled again, and each line is compared."
    submit_label = "Replay it"

    def title(self) -> str:
        return f"Replay of {self.record}"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(calculation=services.REPLAY.latest(self.user, self.record.pk), **kwargs)

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        services.start_replay(actor=self.user, run=self.record, now=self.now)
        return redirect("runs:replay", self.record.pk)


class IssuePage(RecordPage[Run], FormPage):
    roles = (Role.SETTLEMENTS,)
    queryset = Run.objects.all()
    template_name = "runs/issue.html"
    form_class = forms.IssueForm

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "warnings": len(self.record.all_warnings)}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(
            record=self.record,
            checks=issue_checks(self.record, self.user, self.now, is_current=seems_current),
            **kwargs,
        )

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        statements = issue_run(actor=self.user, run=self.record, now=self.now, **data)
        issued = f"{len(statements):,} statements are issued for {self.record.month.name}."
        return self.done(
            "The differences will go on a later statement." if self.record.previous else issued, self.record
        )


class RunLines(ListPage, RecordPage[Run]):
    queryset = Run.objects.all()
    table_class, filterset_class = lists.LineTable, lists.LineFilter
    intro = "Positive amounts are paid to the participant. Each item opens its formula and inputs."
    empty = "This run has no lines."

    @property
    def title(self) -> str:  # type: ignore[override]
        return f"Lines of {self.record}"

    def get_queryset(self) -> QuerySet[Line]:
        return self.record.lines.select_related("participant").defer("inputs")

    def actions(self) -> list[tuple[str, str]]:
        return [("Download CSV", reverse("runs:csv", args=[self.record.pk]))]


class LinesDownload(RecordPage[Run]):
    queryset = Run.objects.all()

    def get(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        return downloads.run_lines_download(self.record)


class InputsDownload(RecordPage[Run]):
    queryset = Run.objects.all()

    def get(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        return downloads.inputs_download(self.record)
