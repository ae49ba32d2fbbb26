from typing import Any

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase

from portal.accounts.roles import PARTICIPANT_ROLES, Role
from portal.dates import eastern_date, eastern_time
from portal.market.calendar import CLOSE_OF_BUSINESS
from portal.web.blocks import Grid
from portal.web.exports import Exports, Rows
from portal.web.templatetags.figures import money
from portal.web.views import DetailPage, FormPage, ListPage, RecordPage, page_of
from portal.wording import counted
from settlement.billing import forms, lists, payments
from settlement.billing.ageing import AGES, OpenItems
from settlement.billing.contents import closing_rows, item_totals
from settlement.billing.downloads import FORMATS, statement_download
from settlement.billing.explanations import event_panels, later_changes, resettlement_panels
from settlement.billing.history import history_panel
from settlement.billing.models import Adjustment, Statement
from settlement.runs.models import STATEMENT_READERS, Line

READERS = (*PARTICIPANT_ROLES, *STATEMENT_READERS)
UNPAID_A_PAGE = 100


class StatementList(ListPage):
    roles = READERS
    queryset = Statement.objects.prefetch_related("payments")
    table_class, filterset_class = lists.StatementTable, lists.StatementFilter
    title = "Statements"
    intro = "A positive amount is paid to the participant; a negative one is owed."
    empty = "There are no statements yet. The ISO issues them after each month ends."


class StatementPage(DetailPage[Statement]):
    queryset = Statement.objects.select_related("participant").prefetch_related("payments")
    template_name = "billing/statement.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        statement = self.record
        return super().get_context_data(
            totals=item_totals(statement),
            closing=closing_rows(statement),
            lines=statement.lines.defer("inputs", "worked", "formula"),
            formats=FORMATS,
            due_at=eastern_time(statement.due_on, CLOSE_OF_BUSINESS),
            how_to_pay=settings.PAYMENT_INSTRUCTIONS,
            panel=history_panel(statement),
            may_dispute=self.user.has_role(Role.MAINTAINER) and self.now <= statement.disputable_until,
            may_record=self.user.has_role(*payments.CASHIERS) and not statement.participant.is_iso,
        )


class StatementDownload(RecordPage[Statement]):
    queryset = Statement.objects.all()

    def get(self, request: HttpRequest, pk: int, format: str) -> HttpResponseBase:
        if format not in FORMATS:
            raise Http404
        return statement_download(self.record, format)


class LinePage(DetailPage[Line]):
    queryset = Line.objects.select_related("run", "participant")
    template_name = "billing/line.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        line = self.record
        statement = Statement.objects.filter(run=line.run, participant=line.participant).first()
        may_dispute = statement and self.user.has_role(Role.MAINTAINER) and self.now <= statement.disputable_until
        return super().get_context_data(
            statement=statement, panels=[*later_changes(line), *event_panels(line)], may_dispute=may_dispute
        )


class AdjustmentList(ListPage):
    roles = READERS
    queryset = Adjustment.objects.select_related("participant", "carried__statement")
    table_class, filterset_class = lists.AdjustmentTable, lists.AdjustmentFilter
    title = "Adjustments"
    intro = "Resettlements, upheld disputes, charges for late payment and deposits. Each goes on one statement."
    empty = "There are none. One appears when a month is resettled, a dispute is upheld or a payment is late."


class AdjustmentPage(DetailPage[Adjustment]):
    queryset = Adjustment.objects.select_related("run__previous", "participant")
    template_name = "billing/adjustment.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(panels=list(resettlement_panels(self.record)))


class RecordPayment(RecordPage[Statement], FormPage):
    roles = payments.CASHIERS
    queryset = Statement.objects.all()
    form_class = forms.PaymentForm
    title = submit_label = "Record a payment"

    def intro(self) -> str:
        return f"{self.record.participant_name}: {money(self.record.balance)} of {self.record} is unpaid."

    def get_initial(self) -> dict[str, Any]:
        return {"amount": self.record.balance, "day": eastern_date(self.now)}

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        payment = payments.record_payment(actor=self.user, statement=self.record, now=self.now, **data)
        return self.done(f"{money(payment.amount)} is recorded.", self.record)


class AgeingPage(Exports, FormPage):
    roles = READERS
    template_name = "billing/ageing.html"
    form_class = forms.PaidInFullForm

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        self.user.require_role(*payments.CASHIERS)  # before the form says which statements exist
        return super().post(request, *args, **kwargs)

    def get_initial(self) -> dict[str, Any]:
        return {"day": eastern_date(self.now)}

    def exported(self, context: dict[str, Any]) -> Rows:
        yield ["Statement", "Company", "Due", "Days overdue", "Unpaid"]
        for item in context["items"]:
            statement = item.statement
            yield [statement, statement.participant_name, statement.due_on, item.days_overdue, item.unpaid]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        items = OpenItems(self.user, self.now)
        rows = [
            [f"{Statement.Kind(kind).label}s", *map(money, (*sums.values(), sum(sums.values())))]
            for kind, sums in items.totals().items()
        ]
        grid = Grid("Ageing", ["Unpaid", *AGES, "In all"], rows, range(1, len(AGES) + 2))
        return super().get_context_data(
            items=items,
            page=page_of(items, self.request, UNPAID_A_PAGE),
            grid=grid,
            may_record=self.user.has_role(*payments.CASHIERS),
            **kwargs,
        )

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        made = payments.record_paid_in_full(actor=self.user, now=self.now, **data)
        said = f"Recorded {counted(len(made), 'payment')}." if made else "Those were paid already."
        return self.done(said, "billing:ageing")
