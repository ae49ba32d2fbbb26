from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError
from django.forms import Form
from django.http import HttpResponse
from django.shortcuts import redirect

from portal.accounts.roles import PARTICIPANT_ROLES
from portal.dates import Month
from portal.web.blocks import Grid, Panel
from portal.web.forms import show_refusal
from portal.web.templatetags.figures import money
from portal.web.views import FormPage, RecordPage
from portal.wording import counted
from settlement.billing.contents import LABELS
from settlement.billing.models import Statement
from settlement.forecasts import editions, forms, selectors, services
from settlement.forecasts.comparison import compare
from settlement.runs.calculations import Calculator
from settlement.runs.models import Calculation


class MonthPage(FormPage):
    """Starts a calculation about a month that the reader chooses, and shows its progress or its answer."""

    template_name = "runs/calculator.html"
    form_class: type[Form] = Form
    calculator: Calculator

    def usual_month(self) -> Month:
        raise NotImplementedError

    def check(self, month: Month) -> None:
        """Refuses a month that has no answer."""

    def start(self, data: dict[str, Any]) -> Calculation:
        raise NotImplementedError

    @cached_property
    def month_form(self) -> forms.MonthForm:
        form = forms.MonthForm({"month": self.request.GET.get("month") or self.usual_month()})
        try:
            if form.is_valid():
                self.check(form.cleaned_data["month"])
        except ValidationError as refusal:
            show_refusal(form, refusal)
        return form

    @cached_property
    def month(self) -> Month:
        month: Month = self.month_form.cleaned_data.get("month") or self.usual_month()
        return month

    @cached_property
    def calculation(self) -> Calculation | None:
        return None if self.month_form.errors else self.calculator.latest(self.user, self.month)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(calculation=self.calculation, **kwargs)

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        if self.month_form.errors:
            return self.render_to_response(self.get_context_data())
        return redirect(self.start(data).job.next_url)


class WhatIfPage(MonthPage):
    roles, calculator = PARTICIPANT_ROLES, services.WHAT_IF
    template_name = "forecasts/what_if.html"
    form_class = forms.ScenarioForm
    title, submit_label = "What if there is a scarcity?", "Work it out"
    intro = "The settlement engine adds your event to the month's real ones, after the period's earlier months."

    def usual_month(self) -> Month:
        return Month.of(self.now)

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {
            "month": self.month,
            "resources": selectors.own_resources(self.user, self.month),
            "last": self.calculation and services.scenario_of(self.calculation),
        }

    def start(self, data: dict[str, Any]) -> Calculation:
        return services.start_what_if(actor=self.user, scenario=selectors.Scenario(**data), now=self.now)


class EstimatePage(MonthPage):
    roles, calculator = PARTICIPANT_ROLES, services.ESTIMATE
    title = "Estimate of a coming statement"
    intro = "The settlement engine works it out from the market’s data so far. A missing reading counts as zero."

    def submit_label(self) -> str:  # type: ignore[override]
        return f"Estimate {self.month.name}"

    def usual_month(self) -> Month:
        return selectors.next_statement_month(self.now)

    def check(self, month: Month) -> None:
        selectors.require_estimable(self.user, month)

    def start(self, data: dict[str, Any]) -> Calculation:
        return services.start_estimate(actor=self.user, month=self.month, now=self.now)


class EditionsPage(MonthPage):
    roles, calculator = editions.READERS, services.EDITIONS
    title = "Compare the 2009 and 2018 rules"
    intro = "One month, settled under each edition from the same obligations. Nothing is billed."

    def submit_label(self) -> str:  # type: ignore[override]
        return f"Compare {self.month.name}"

    def usual_month(self) -> Month:
        return Month.of(self.now).plus(-1)

    def check(self, month: Month) -> None:
        editions.require_comparable(self.user, month)

    def start(self, data: dict[str, Any]) -> Calculation:
        return services.start_comparing_rules(actor=self.user, month=self.month, now=self.now)


class ComparePage(RecordPage[Statement], FormPage):
    template_name = "forecasts/compare.html"
    queryset = Statement.objects.all()
    form_class = forms.ExpectedLinesForm
    title, submit_label = "Compare with your figures", "Compare"
    intro = (
        "Upload the lines that you expected, laid out like the statement's plain CSV. "
        "Rows for one resource and item are added up. Nothing is kept."
    )

    def perform(self, data: dict[str, Any]) -> HttpResponse:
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
        panel = Panel("Differences", text, grids=[Grid("Differences", headings, rows, [2, 3, 4])])
        return self.render_to_response(self.get_context_data(panel=panel))
