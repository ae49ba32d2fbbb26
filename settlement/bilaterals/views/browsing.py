from typing import Any

from django.db.models import QuerySet
from django.urls import reverse
from django.views.generic import TemplateView

from portal.accounts.roles import PARTICIPANT_ROLES, Role
from portal.errors import Refusal
from portal.web.views import ListPage, Page, month_or_404
from settlement.bilaterals import lists, openings
from settlement.bilaterals.models import BILATERAL_READERS, Bilateral
from settlement.bilaterals.scores import own_scores


class BilateralList(ListPage):
    roles = (*PARTICIPANT_ROLES, *BILATERAL_READERS)
    queryset = Bilateral.objects.with_details()
    table_class, filterset_class = lists.BilateralTable, lists.BilateralFilter
    title = "Bilaterals"
    intro = "A bilateral moves a supply obligation, a load obligation or a performance score between two parties."
    empty = "There are no bilaterals yet. A company's maintainer enters them, one by one or from a file."

    def get_queryset(self) -> QuerySet[Bilateral]:
        return self.queryset.visible_to(self.user).newest_first_for(self.user)

    def actions(self) -> list[tuple[str, str]]:
        both = [("Enter a bilateral", reverse("bilaterals:choose")), ("Upload a file", reverse("bulk:upload"))]
        return both if self.user.has_role(Role.MAINTAINER) else []


class ChooseKind(Page, TemplateView):
    roles = (Role.MAINTAINER,)
    template_name = "bilaterals/choose.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        supply = list(openings.supply_openings(self.user, self.now))
        return super().get_context_data(
            supply=[opening for opening in supply if not opening.is_early],
            early=[opening for opening in supply if opening.is_early],
            load=list(openings.load_openings(self.now)),
            performance=list(openings.performance_openings(self.now)),
        )


class ScoresPage(Page, TemplateView):
    roles = PARTICIPANT_ROLES
    template_name = "bilaterals/scores.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        month = month_or_404(kwargs["month"])
        try:
            return super().get_context_data(
                month=month, scores=own_scores(self.user, month), may_trade=self.user.has_role(Role.MAINTAINER)
            )
        except Refusal as refusal:
            return super().get_context_data(month=month, fault=" ".join(refusal.messages))
