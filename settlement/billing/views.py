from typing import Any

from django.http import HttpRequest, HttpResponseBase

from portal.accounts.roles import PARTICIPANT_ROLES
from portal.web.views import DetailPage, ListPage, RecordPage
from settlement.billing import lists
from settlement.billing.models import Statement
from settlement.runs.downloads import lines_download
from settlement.runs.models import STATEMENT_READERS, Line
from settlement.runs.selectors import totals


class StatementList(ListPage):
    roles = (*PARTICIPANT_ROLES, *STATEMENT_READERS)
    queryset = Statement.objects.all()
    table_class, filterset_class = lists.StatementTable, lists.StatementFilter
    title = "Statements"
    intro = "A positive amount is paid to the participant; a negative one is owed."
    empty = "There are no statements yet. The ISO issues them after each month ends."


class StatementPage(DetailPage[Statement]):
    queryset = Statement.objects.all()
    template_name = "billing/statement.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        lines = self.record.lines
        return super().get_context_data(totals=totals(lines), lines=lines.defer("inputs"))


class StatementDownload(RecordPage[Statement]):
    queryset = Statement.objects.all()

    def get(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        return lines_download(self.record.lines, f"statement-{self.record.number}")


class LinePage(DetailPage[Line]):
    queryset = Line.objects.select_related("run", "participant")
    template_name = "billing/line.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        statements = Statement.objects.filter(run=self.record.run, participant=self.record.participant)
        return super().get_context_data(statement=statements.first())
