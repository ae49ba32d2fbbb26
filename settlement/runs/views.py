from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse

from portal.accounts.roles import Role
from portal.web.views import DetailPage, FormPage, ListPage, RecordPage
from settlement.billing.services import issue_checks, issue_run
from settlement.runs import downloads, forms, lists, services
from settlement.runs.models import RUN_READERS, Line, Run
from settlement.runs.selectors import totals


class RunList(ListPage):
    roles = RUN_READERS
    queryset = Run.objects.select_related("job__started_by")
    table_class, filterset_class = lists.RunTable, lists.RunFilter
    title = "Settlement runs"
    intro = "A run settles one month. Participants see nothing of it until it is issued."
    empty = "No month has been run."

    def actions(self) -> list[tuple[str, str]]:
        return [("Start a run", reverse("runs:start"))] if self.user.has_role(Role.SETTLEMENTS) else []


class StartRun(FormPage):
    roles = (Role.SETTLEMENTS,)
    form_class = forms.StartRunForm
    title = "Start a settlement run"
    intro = "You review the totals and warnings before anything is issued. A month can be run again until then."
    submit_label = "Start the run"

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "now": self.now, "initial": {"month": self.request.GET.get("month")}}

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        return redirect(services.start_run(actor=self.user, month=data["month"], now=self.now))


class RunPage(DetailPage[Run]):
    queryset = Run.objects.select_related("job__started_by", "issued_by")
    template_name = "runs/run.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        run = self.record
        return super().get_context_data(totals=totals(run.lines.all()), may_settle=self.user.has_role(Role.SETTLEMENTS))


class IssuePage(RecordPage[Run], FormPage):
    roles = (Role.SETTLEMENTS,)
    queryset = Run.objects.all()
    template_name = "runs/issue.html"
    form_class = forms.IssueForm

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "warnings": len(self.record.warnings)}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(record=self.record, checks=issue_checks(self.record, self.now), **kwargs)

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        statements = issue_run(actor=self.user, run=self.record, now=self.now, **data)
        return self.done(f"{len(statements):,} statements are issued for {self.record.month.name}.", self.record)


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
