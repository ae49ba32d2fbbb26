from typing import Any

from django.http import HttpResponse
from django.urls import reverse

from portal.market.models import Window
from portal.market.timetable import rule_for
from portal.web.blocks import Grid, Panel
from portal.web.exports import Rows
from portal.web.templatetags import figures
from portal.web.views import FormPage, PanelsPage, RecordPage
from portal.workflow.answers import section_answers
from portal.workflow.section_forms import SectionsForm
from qualification.schedules import services
from qualification.schedules.forms import ScheduleForm
from qualification.schedules.models import SECTIONS, Schedule
from qualification.schedules.selectors import schedule_notes, scheduled_periods


class ScheduleList(PanelsPage):
    title = "Qualification schedules"
    intro = "Each commitment period's deadlines are counted from the first day of its auction."
    offers_export = True

    def exported(self, context: dict[str, Any]) -> Rows:
        yield ["Period", "Date", "Opens", "Closes"]
        for period in scheduled_periods().order_by("-pk"):
            yield from (
                [period, each.get_kind_display(), each.opens_at, each.closes_at] for each in period.dates.values()
            )

    def actions(self) -> list[tuple[str, str]]:
        return [("Create a schedule", reverse("schedules:create"))] if self.user.has_role(*services.SCHEDULERS) else []

    def panels(self) -> list[Panel]:
        panels = []
        for period in scheduled_periods().order_by("-pk"):
            coming = next((date for date in period.dates.values() if date.closes_at >= self.now), None)
            text = f"Next: {coming.get_kind_display()}, {figures.eastern(coming.closes_at)}." if coming else "Finished."
            link = (f"Dates and figures for {period}", reverse("schedules:detail", args=[period.pk]))
            panels.append(Panel(period.pk, text, links=[link]))
        return panels or [Panel("None yet", "A reviewer or the auction manager creates the first.")]


class CreateSchedule(FormPage):
    roles = services.SCHEDULERS
    form_class = ScheduleForm
    title = submit_label = "Create a schedule"
    intro = "Every deadline is counted from the auction, as the tariff says. You can adjust any of them afterwards."

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        schedule = services.create_schedule(actor=self.user, now=self.now, **data)
        return self.done(
            "The dates are in the calendar. The figures are copied from any earlier schedule: check them.", schedule
        )


def _date_row(window: Window) -> list[str]:
    rule, opens = rule_for(window.kind), f"{figures.eastern(window.opens_at)} to " if window.opens_at else ""
    when = f"{opens}{figures.eastern(window.closes_at)}"
    return [window.get_kind_display(), when, f"{rule.count} ({rule.section})" if rule else "Set by the ISO"]


class SchedulePage(RecordPage[Schedule], PanelsPage):
    queryset = Schedule.objects.select_related("period")
    intro = "A submission is taken up to the moment shown, and refused a second later."

    def title(self) -> str:
        return str(self.record)

    def back(self) -> tuple[str, str]:
        return "Qualification schedules", reverse("schedules:list")

    def notes(self) -> list[str]:
        return list(schedule_notes(self.record))

    def actions(self) -> list[tuple[str, str]]:
        calendar = f"{reverse('market:windows')}?period={self.record.pk}"
        if not self.user.has_role(*services.SCHEDULERS):
            return [("What each date means", calendar)]
        return [("Change figures", reverse("schedules:change", args=[self.record.pk])), ("Adjust dates", calendar)]

    def panels(self) -> list[Panel]:
        dates = Grid("Dates", ["What", "When", "Usual count"], list(map(_date_row, self.record.period.dates.values())))
        starting = f"The auction's starting price is {figures.price(self.record.period.starting_price)}/kW-month."
        return [Panel("Dates", grids=[dates]), Panel("Figures", starting, section_answers(self.record, SECTIONS))]


class ChangeSchedule(RecordPage[Schedule], FormPage):
    roles = services.SCHEDULERS
    queryset = Schedule.objects.all()
    form_class = SectionsForm
    title = "Change figures"
    intro = "Everyone can read these. A change applies to checks from now on; decisions already made stand."

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "record": self.record, "sections": SECTIONS}

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        services.change_schedule(actor=self.user, schedule=self.record, answers=data, now=self.now)
        return self.done("The figures are saved.", self.record)
