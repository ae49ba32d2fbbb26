from io import BytesIO
from typing import Any

from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse

from portal.accounts.roles import QUALIFICATION_READERS, QUALIFICATION_STAFF, Role
from portal.market.models import Period, Window
from portal.web.blocks import Grid, Panel
from portal.web.downloads import attachment
from portal.web.exports import Rows
from portal.web.imports import ImportPage
from portal.web.layouts import Importable
from portal.web.templatetags import figures
from portal.web.views import ConfirmPage, ListPage, Page, PanelsPage, RecordPage
from portal.wording import counted
from portal.workflow.answers import titled
from qualification.entries.lists import AboutEntryTable
from qualification.entries.views import StartPage
from qualification.existing import services, tables
from qualification.existing.exporting import FLEET_LAYOUT, export_fleet
from qualification.existing.forms import FleetForm
from qualification.existing.lists import RequestFilter
from qualification.existing.models import Award, ExistingCapacity, MonthlyRating, Output, Rating, Request, Unit
from qualification.existing.workflow import REQUEST_STARTER
from qualification.schedules.models import Schedule
from qualification.schedules.selectors import periods_before


class Overview(PanelsPage):
    offers_export = True
    roles = QUALIFICATION_STAFF
    title = "Fleet data"
    intro = "Load the ratings and output, compute each period's Qualified Capacity, check it, and notify the leads."

    def exported(self, context: dict[str, Any]) -> Rows:
        return Importable(FLEET_LAYOUT, Unit.objects.visible_to(self.user).order_by("code"))

    def actions(self) -> list[tuple[str, str]]:
        load = [("Load fleet data", reverse("existing:load"))] if self.user.has_role(Role.REVIEWER) else []
        return [*load, ("Download every table", reverse("existing:export"))]

    def panels(self) -> list[Panel]:
        held = {
            "Resources": Unit,
            "Seasonal ratings": Rating,
            "Monthly ratings": MonthlyRating,
            "Months of hourly output": Output,
            "Awards": Award,
        }
        rows = [[name, f"{model._default_manager.count():,}"] for name, model in held.items()]
        periods = map(self._period_panel, periods_before(Window.Kind.AUCTION, self.now))
        return [
            *periods,
            Panel(
                "What the portal holds",
                "The export below has the resources, as a load takes them.",
                grids=[Grid("What the portal holds", ["", "Rows"], rows, [1])],
            ),
        ]

    def _period_panel(self, period: Period) -> Panel:
        counts = ExistingCapacity.objects.filter(period=period).aggregate(
            notified=Count("notified_at"), waiting=Count("pk", filter=Q(notified_at=None))
        )
        due = period.deadline(Window.Kind.EXISTING_NOTIFICATION)
        text = f"{counted(counts['notified'], 'resource')} notified, and {counts['waiting']:,} computed and waiting."
        links = [(f"See {period}", f"{reverse('entries:list')}?period={period}")]
        if self.user.has_role(Role.REVIEWER):
            links.append((f"Compute {period}", reverse("existing:compute", args=[period.pk])))
            links += [(f"Notify {period}", reverse("existing:notify", args=[period.pk]))] if counts["waiting"] else []
        return Panel(
            period.pk, f"{text} Notifications are due by {figures.eastern(due)}." if due else text, links=links
        )


class LoadPage(ImportPage):
    roles = (Role.REVIEWER,)
    form_class = FleetForm
    title, submit_label = "Load fleet data", "Load"
    template_name = "web/form_with_guide.html"
    template_route = "existing:template"
    intro = "A row is added, or corrects the stored one. If any row is faulty, nothing is loaded."
    guide = Panel(
        "Tables",
        "Load any of them. A column in brackets may be left out.",
        titled(
            "", {t.name: ", ".join(f"[{c.name}]" if c.optional else c.name for c in t.columns) for t in tables.TABLES}
        ),
    )

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        return redirect(services.start_load(actor=self.user, now=self.now, **data))


class ExportDownload(Page):
    def get(self, request: HttpRequest) -> HttpResponseBase:
        return attachment(BytesIO(export_fleet(actor=self.user)), "fleet.zip")


class PeriodAction(RecordPage[Schedule], ConfirmPage):
    roles = (Role.REVIEWER,)
    queryset = Schedule.objects.select_related("period")

    def title(self) -> str:
        return f"{self.submit_label} Qualified Capacity for {self.record.pk}"


class ComputePage(PeriodAction):
    submit_label = "Compute"
    intro = "Companies see nothing until you notify them. A resource that is already notified stays as it is."

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        return redirect(services.start_computing(actor=self.user, period=self.record.period, now=self.now))


class NotifyPage(PeriodAction):
    submit_label = "Notify"
    intro = "Each lead participant gets its figures and their working, and five Business Days to challenge them."

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        count = services.notify_capacity(actor=self.user, period=self.record.period, now=self.now)
        return self.done(f"The leads of {counted(count, 'resource')} are notified.", "existing:overview")


class RequestList(ListPage):
    roles = QUALIFICATION_READERS
    queryset = Request.objects.with_details()
    table_class, filterset_class = AboutEntryTable, RequestFilter
    title = "Challenges and elections"
    intro = "To start one, open the resource under Qualified Capacity."
    empty = "There are none yet. Start one from the resource's page under Qualified Capacity."


class StartRequest(StartPage):
    starter = REQUEST_STARTER
    title = "Start a challenge or an election"
