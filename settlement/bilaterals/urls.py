from django.urls import path

from portal.workflow.record_urls import record_urls
from settlement.bilaterals.views import browsing, queue, terms
from settlement.bilaterals.workflow import BILATERALS, EDITS

app_name = BILATERALS.namespace
urlpatterns = [
    path("", browsing.BilateralList.as_view(), name="list"),
    path("queue/", queue.QueuePage.as_view(), name="queue"),
    path("new/", browsing.ChooseKind.as_view(), name="choose"),
    path("new/<slug:kind>/<slug:when>/", terms.EnterBilateral.as_view(), name="enter"),
    path("scores/<slug:month>/", browsing.ScoresPage.as_view(), name="scores"),
    path("scores/<slug:when>/<int:pk>/<slug:direction>/", terms.TradeScores.as_view(), name="trade_scores"),
    path("<int:pk>/terminate/", terms.TerminateBilateral.as_view(), name="terminate"),
    # These moves need the form for terms, so they come before the page that every other move has.
    *(path(f"<int:pk>/moves/{move}/", terms.EditBilateral.as_view(), name=move) for move in EDITS),
    *record_urls(BILATERALS),
]
