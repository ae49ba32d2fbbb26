from typing import Any

from django.urls import include, path

from portal.workflow.definition import Workflow
from portal.workflow.record_urls import record_urls
from qualification.entries.views import StartPage
from qualification.offers import views
from qualification.offers.workflow import COMPOSITES, SELF_SUPPLY


def _pages(workflow: Workflow[Any], list_page: type[views.AgreementList], start_page: type[StartPage]) -> Any:
    own = [path("", list_page.as_view(), name="list"), path("new/<int:pk>/", start_page.as_view(), name="start")]
    return include(([*own, *record_urls(workflow)], workflow.namespace))


urlpatterns = [
    path("composite-offers/", _pages(COMPOSITES, views.CompositeList, views.StartComposite)),
    path("self-supply/", _pages(SELF_SUPPLY, views.SelfSupplyList, views.StartSelfSupply)),
    path("final-capacity/", include(([path("<slug:pk>/", views.NotifyPage.as_view(), name="notify")], "offers"))),
]
