from django.urls import include, path

from portal.workflow.record_urls import record_urls
from settlement.disputes import views
from settlement.disputes.workflow import DISPUTES, METER_ERRORS

_disputes = [
    path("", views.DisputeList.as_view(), name="list"),
    path("new/<slug:subject>/<int:pk>/", views.OpenDispute.as_view(), name="start"),
    *record_urls(DISPUTES),
]
_meter_errors = [
    path("", views.MeterErrorList.as_view(), name="list"),
    path("new/", views.ReportMeterError.as_view(), name="start"),
    *record_urls(METER_ERRORS),
]
urlpatterns = [
    path("disputes/", include((_disputes, DISPUTES.namespace))),
    path("meter-data-errors/", include((_meter_errors, METER_ERRORS.namespace))),
]
