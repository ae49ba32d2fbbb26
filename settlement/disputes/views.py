from functools import cached_property
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from portal.accounts.roles import PARTICIPANT_ROLES, Role
from portal.web.templatetags.figures import money
from portal.web.views import FormPage, ListPage, RecordPage
from settlement.billing.models import Adjustment
from settlement.disputes import forms, lists, services
from settlement.disputes.models import Dispute, MeterError
from settlement.runs.models import STATEMENT_READERS, Line

_SUBJECTS: dict[str, Any] = {"line": Line, "adjustment": Adjustment}


class RequestList(ListPage):
    roles = (*PARTICIPANT_ROLES, *STATEMENT_READERS)
    table_class, filterset_class = lists.RequestTable, lists.RequestFilter


class DisputeList(RequestList):
    queryset = Dispute.objects.with_details()
    title = "Disputes"
    intro = "To dispute a line, open its statement. A disputed invoice is still due in full."
    empty = "There are no disputes. To raise one, open the line on its statement."


class MeterErrorList(RequestList):
    queryset = MeterError.objects.with_details()
    title = "Meter data errors"
    intro = (
        "Once a month is closed to corrections, its meter data change only by a request that passes III.3.8's tests."
    )
    empty = "None has been reported. A maintainer reports an error that is found after the data have closed."

    def actions(self) -> list[tuple[str, str]]:
        return [("Report an error", reverse("meter_errors:start"))] if self.user.has_role(Role.MAINTAINER) else []


class OpenDispute(RecordPage[Any], FormPage):
    roles = (Role.MAINTAINER,)
    form_class = forms.DisputeForm
    title, submit_label = "Dispute a line", "Submit the dispute"

    @cached_property
    def queryset(self) -> Any:
        if self.kwargs["subject"] not in _SUBJECTS:
            raise Http404
        return _SUBJECTS[self.kwargs["subject"]].objects.all()

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        """Says at once what would refuse the claim, before it is written."""
        statement = services.statement_of(self.record)
        pending = Dispute.objects.filter(state__in=Dispute.PENDING, **{self.kwargs["subject"]: self.record}).first()
        if pending or statement is None or self.now > statement.disputable_until:
            closed = "This is not on a statement that can still be disputed."
            messages.error(request, f"{pending} is about this line, and is still open." if pending else closed)
            return redirect(pending or self.record)
        return super().get(request, *args, **kwargs)

    def intro(self) -> str:
        return (
            f"It was billed at {money(self.record.amount)}. An invoice is due in full while you dispute it. "
            "The ISO does not settle a disagreement between the two sides of a bilateral (III.3.7(d))."
        )

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        dispute = services.open_dispute(actor=self.user, now=self.now, **{self.kwargs["subject"]: self.record}, **data)
        return self.done(f"{dispute} is submitted.", dispute)


class ReportMeterError(FormPage):
    roles = (Role.MAINTAINER,)
    form_class = forms.MeterErrorForm
    title, submit_label = "Report a meter data error", "Submit"
    intro = (
        "It qualifies if you told the meter reader in time, or if it is 1,000 MWh or more in the month. "
        "An error only in peak contributions must average 5 MW (III.3.8(c))."
    )

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        request = services.report_meter_error(actor=self.user, now=self.now, **data)
        return self.done(f"{request} is submitted.", request)
