from functools import cached_property
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.decorators import method_decorator
from django.views.decorators.cache import never_cache
from django.views.generic import TemplateView
from django_htmx.http import HttpResponseClientRefresh

from portal.accounts.roles import Role
from portal.web.registry import beside_queue_for
from portal.web.views import ConfirmPage, DetailPage, ListPage, Page, RecordPage, TablePage
from portal.workflow import feed, lists
from portal.workflow.models import AuditEntry, Job, Notice
from portal.workflow.notices import mark_read
from portal.workflow.uploads import confirm_preview
from portal.workflow.waiting import review_queue


class NoticeList(ListPage):
    template_name = "workflow/notices.html"
    queryset = Notice.objects.all()
    table_class, filterset_class = lists.NoticeTable, lists.NoticeFilter
    title = "Notices"
    is_searched = False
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


class ConfirmPreview(RecordPage[Job], ConfirmPage):
    queryset = Job.objects.all()
    title, submit_label = "Load the file that you previewed", "Load it"

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        return redirect(confirm_preview(actor=self.user, job=self.record, now=self.now))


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
    is_searched = False
    intro = "Every change, with who made it and when. Entries are only ever added."
    empty = "Nothing has happened yet."


class QueuePage(TablePage, TemplateView):
    template_name = "workflow/queue.html"
    table_class = lists.QueueTable

    @cached_property
    def form(self) -> lists.QueueForm:
        return lists.QueueForm(self.request.GET)

    def get_table_data(self) -> lists.QueueRows:
        asked = self.form.cleaned_data if self.form.is_valid() else {}
        return lists.QueueRows(review_queue(self.user, self.now, **asked))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        is_own = self.request.GET.get("assigned") == "me"  # and none of the others is assigned
        return super().get_context_data(form=self.form, others=[] if is_own else beside_queue_for(self.user, self.now))


@method_decorator(never_cache, name="dispatch")
class FeedPage(ConfirmPage):
    template_name = "workflow/feed.html"
    title = "Your calendar feed"

    def address(self) -> str:
        return feed.feed_url(self.user)

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        feed.renew_feed(actor=self.user, now=self.now)
        return self.done("Your feed has a new address.", "workflow:feed_address")


@method_decorator([login_not_required, never_cache], name="dispatch")
class Feed(Page):
    def get(self, request: HttpRequest, secret: str) -> HttpResponse:
        if (owner := feed.feed_owner(secret)) is None:
            raise Http404
        return HttpResponse(feed.feed_for(owner, self.now), content_type="text/calendar; charset=utf-8")
