from typing import Any

from django.http import HttpResponse

from portal.accounts.roles import QUALIFICATION_READERS, Role
from portal.web.views import ConfirmPage, ListPage, RecordPage
from portal.wording import counted
from qualification.entries.lists import AboutEntryTable
from qualification.entries.views import StartPage
from qualification.offers.lists import AgreementFilter
from qualification.offers.models import Composite, SelfSupply
from qualification.offers.services import notify_final_capacity
from qualification.offers.workflow import COMPOSITE_STARTER, SELF_SUPPLY_STARTER
from qualification.schedules.models import Schedule


class AgreementList(ListPage):
    roles = QUALIFICATION_READERS
    table_class, filterset_class = AboutEntryTable, AgreementFilter
    empty = "There are none yet. Start one from the resource's page under Qualified Capacity."


class CompositeList(AgreementList):
    queryset = Composite.objects.with_details()
    title = "Composite offers"
    intro = "To start one, open the summer resource under Qualified Capacity. The winter resource's lead confirms it."


class SelfSupplyList(AgreementList):
    queryset = SelfSupply.objects.with_details()
    title = "Self-supply"
    intro = "To designate a resource, open it under Qualified Capacity. The load confirms it."


class StartComposite(StartPage):
    starter = COMPOSITE_STARTER
    title, intro = "Start a composite offer", Composite.TERMS.intro


class StartSelfSupply(StartPage):
    starter = SELF_SUPPLY_STARTER
    title, intro = "Designate self-supply", SelfSupply.TERMS.intro


class NotifyPage(RecordPage[Schedule], ConfirmPage):
    roles = (Role.REVIEWER,)
    queryset = Schedule.objects.select_related("period")
    title, submit_label = "Notify FCA Qualified Capacity", "Notify"
    intro = "The portal does this when offers close. After a late decision, this tells those whose figure has changed."

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        count = notify_final_capacity(self.record.period, self.now, actor=self.user)
        return self.done(f"The leads of {counted(count, 'resource')} are notified.", "entries:list")
