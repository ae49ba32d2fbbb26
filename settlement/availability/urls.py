from django.urls import include, path

from portal.workflow.record_urls import record_urls
from settlement.availability import views
from settlement.availability.workflow import FINDINGS

_findings = [
    path("", views.FindingList.as_view(), name="list"),
    path("test/", views.PoorPerformancePage.as_view(), name="test"),
    *record_urls(FINDINGS),
]
urlpatterns = [
    path("shortage-events/", include(([path("", views.ShortagePage.as_view(), name="month")], "shortages"))),
    path("poor-performers/", include((_findings, FINDINGS.namespace))),
]
