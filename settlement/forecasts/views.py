from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.views.generic import TemplateView

from portal.accounts.roles import PARTICIPANT_ROLES
from portal.dates import Month
from portal.web.blocks import Grid, Panel
from portal.web.forms import show_refusal
from portal.web.templatetags.figures import money, mw
from portal.web.views import FormPage, Page, RecordPage
from portal.wording import counted
from settlement.billing.contents import LABELS, by_item
from settlement.billing.models import Statement
from settlement.forecasts import editions, forms, selectors
from settlement.forecasts.comparison import compare


class ResultPage(FormPage):
    """A form whose answer is shown above it, and saved nowhere."""

    template_name = "forecasts/result.html"

    def result(self, data: dict[str, Any]) -> Panel:
        raise NotImplementedError

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        return self.render_to_response(self.get_context_data(panel=self.result(data)))


class WhatIfPage(ResultPage):
    roles = PARTICIPANT_ROLES
    form_class = forms.ScenarioForm
    title, submit_label = "What if there is a scarcity?", "Work it out"
    intro = "The settlement engine adds your event to the month's real ones, after the period's earlier months."

    @cached_property
    def month_form(self) -> forms.MonthForm:
        return forms.MonthForm({"month": self.request.GET.get("month", Month.of(self.now))})

    def get_form_kwargs(self) -> dict[str, Any]:
        month = self.month_form.cleaned_data["month"] if self.month_form.is_valid() else Month.of(self.now)
        return {**super().get_form_kwargs(), "month": month, "resources": selectors.own_resources(self.user, month)}

    def result(self, data: dict[str, Any]) -> Panel:
        found = selectors.what_if(user=self.user, **data)
        rows = [
            [
                row.name,
                mw(row.score_mw),
                *map(money, (row.payment, row.stop_loss, row.net, row.to_monthly_limit, row.to_annual_limit)),
            ]
            for row in found
        ]
        headings = [
            "Resource",
            "Score (MW)",
            "Payment",
            "Stop-loss",
            "Net",
            "To the monthly limit",
            "To the annual limit",
        ]
        note = "A distance is how much more the resource could lose, and is negative once the limit is passed."
        net = money(sum(row.net for row in found))
        text = f"The month's performance would net {net}, before the balancing, which depends on everyone else."
        return Panel("Result", text, grids=[Grid("Result", headings, rows, range(1, len(headings)), note)])


class MonthPage(Page, TemplateView):
    """Panels about a month that the reader chooses."""

    template_name = "forecasts/month.html"

    def panels(self, month: Month) -> list[Panel]:
        raise NotImplementedError

    def usual_month(self) -> Month:
        return selectors.next_statement_month(self.now)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        form = forms.MonthForm({"month": self.request.GET.get("month", self.usual_month())})
        try:
            panels = self.panels(form.cleaned_data["month"]) if form.is_valid() else []
        except ValidationError as refusal:
            show_refusal(form, refusal)
            panels = []
        return super().get_context_data(month_form=form, panels=panels)


class EstimatePage(MonthPage):
    roles = PARTICIPANT_ROLES
    title, button = "Estimate of a coming statement", "Estimate"
    intro = (
        "The settlement engine works it out from the market’s data as they are now. A missing reading counts as zero."
    )

    def panels(self, month: Month) -> list[Panel]:
        return [_estimate_panel(selectors.estimate(self.user, month))]


class EditionsPage(MonthPage):
    roles = editions.READERS
    title, button = "Compare the 2009 and 2018 rules", "Compare"
    intro = "One month, settled under each edition from the same obligations. Nothing is saved or billed."

    def usual_month(self) -> Month:
        return Month.of(self.now).plus(-1)

    def panels(self, month: Month) -> list[Panel]:
        return [editions.comparison_panel(self.user, month)]


def _estimate_panel(found: selectors.Estimate) -> Panel:
    sums = [
        [label, money(amount)] for label, amount in by_item((line.item, line.amount) for line in found.lines).items()
    ]
    lines = [[line.description, line.worked, money(line.amount)] for line in found.lines]
    grids = [Grid("By item", ["Item", "Amount"], sums, [1]), Grid("Lines", ["For", "Formula", "Amount"], lines, [2])]
    outcome = f"{'you would owe' if found.total < 0 else 'you would be paid'} {money(abs(found.total))}"
    return Panel(
        found.month.name, f"On the data so far, {outcome}. Interest and deposits are added at issue.", grids=grids
    )


class ComparePage(RecordPage[Statement], ResultPage):
    queryset = Statement.objects.all()
    form_class = forms.ExpectedLinesForm
    title, submit_label = "Compare with your figures", "Compare"
    intro = (
        "Upload the lines that you expected, laid out like the statement's plain CSV. "
        "Rows for one resource and item are added up. Nothing is kept."
    )

    def result(self, data: dict[str, Any]) -> Panel:
        compared = compare(self.record, data["file"])
        rows = [
            [row.resource or row.zone, LABELS[row.item], *map(money, (row.expected, row.billed, row.difference))]
            for row in compared
            if row.difference
        ]
        headings = ["Resource or zone", "Item", "You expected", "Statement", "Difference"]
        total = money(sum(row.difference for row in compared))
        text = (
            f"Of {counted(len(compared), 'line')}, {len(compared) - len(rows):,} agree. The net difference is {total}."
        )
        return Panel("Differences", text, grids=[Grid("Differences", headings, rows, [2, 3, 4])])
