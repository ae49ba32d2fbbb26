from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django_htmx.http import HttpResponseClientRefresh

from portal.accounts.roles import Role
from portal.web.views import DetailPage, ListPage, RecordPage
from portal.workflow import lists
from portal.workflow.models import AuditEntry, Job, Notice
from portal.workflow.notices import mark_read


class NoticeList(ListPage):
    template_name = "workflow/notices.html"
    queryset = Notice.objects.all()
    table_class, filterset_class = lists.NoticeTable, lists.NoticeFilter
    title = "Notices"
    intro = "Each one is also sent to you by email."
    empty = "You have no notices."

    def post(self, request: HttpRequest) -> HttpResponse:
        mark_read(actor=self.user, now=self.now)
        return redirect("workflow:notices")


class OpenNotice(RecordPage[Notice]):
    queryset = Notice.objects.all()

    def get(self, request: HttpRequest, pk: int) -> HttpResponse:
        mark_read(actor=self.user, notice=self.record, now=self.now)
        return redirect(self.record.url)


class JobList(ListPage):
    queryset = Job.objects.select_related("started_by")
    table_class, filterset_class = lists.JobTable, lists.JobFilter
    title = "Jobs"
    intro = "Long work, such as a settlement run, goes on in the background."
    empty = "No job has been started."


class JobPage(DetailPage[Job]):
    queryset = Job.objects.all()
    template_name = "workflow/job.html"


class JobProgress(DetailPage[Job]):
    """Polled by any page that waits for a job. That page reloads when the job ends."""

    queryset = Job.objects.all()
    template_name = "workflow/progress.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if self.record.is_finished:
            return HttpResponseClientRefresh()
        return self.render_to_response({"job": self.record})


class AuditList(ListPage):
    roles = (Role.AUDITOR,)
    queryset = AuditEntry.objects.select_related("by__organisation")
    table_class, filterset_class = lists.AuditTable, lists.AuditFilter
    title = "Audit trail"
    intro = "Every change, with who made it and when. Entries are only ever added."
    empty = "Nothing has happened yet."
