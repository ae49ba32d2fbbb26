from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect

from portal.accounts.roles import Role
from portal.web.exports import Exports, Rows
from portal.web.views import FormPage, page_of
from portal.wording import counted
from settlement.bilaterals.forms.approval import ApprovalForm, tick_value
from settlement.bilaterals.models import BILATERAL_READERS
from settlement.bilaterals.review import approve_together, review_queue
from settlement.bilaterals.zones import queue_effects, zone_grid

SHORT_PAGE = 25


class QueuePage(Exports, FormPage):
    roles = BILATERAL_READERS
    template_name = "bilaterals/queue.html"
    form_class = ApprovalForm

    @property
    def grouped(self) -> bool:
        return "false" not in self.request.GET.getlist("grouped")

    def exported(self, context: dict[str, Any]) -> Rows:
        yield ["Order", "Confirmed", "Deal", "Terms", "Passes"]
        for order, item in enumerate(context["page"].paginator.object_list, 1):
            yield from ([order, item.confirmed_at, part.deal, part.deal.summary(), part.passed] for part in item.parts)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        queue = review_queue(self.user, self.now, grouped=self.grouped)
        is_long, ticks_all = "long" in self.request.GET, "all" in self.request.GET
        page = page_of(list(queue), self.request) if is_long else page_of(queue, self.request, SHORT_PAGE)
        effects = queue_effects(page.paginator.object_list if is_long else page)
        return super().get_context_data(
            page=page,
            is_part=page.has_other_pages() and not is_long,
            queue=[
                (order, item, tick_value(item), ticks_all and item.passed)
                for order, item in enumerate(page, page.start_index())
            ],
            grid=effects and zone_grid(effects),
            breaches=sorted({effect.zone.name for effect in effects if (effect.margin_mw or 0) < 0}),
            may_approve=self.user.has_role(Role.REVIEWER),
            **kwargs,
        )

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        outcomes = approve_together(actor=self.user, grouped=self.grouped, now=self.now, **data)
        if approved := [outcome for outcome in outcomes if not outcome.refusal]:
            messages.success(self.request, f"Approved {counted(len(approved), 'bilateral')}.")
        for outcome in outcomes:
            if outcome.refusal:
                messages.error(self.request, f"{outcome.deal} is not approved. {outcome.refusal}")
        return redirect(self.request.path if self.grouped else f"{self.request.path}?grouped=false")
