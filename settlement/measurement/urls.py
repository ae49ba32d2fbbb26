from django.urls import path

from portal.workflow.record_urls import record_urls
from settlement.measurement import views
from settlement.measurement.workflow import MEASUREMENTS

app_name = MEASUREMENTS.namespace
urlpatterns = [
    path("", views.MeasurementList.as_view(), name="list"),
    path("new/", views.StartMeasurement.as_view(), name="start"),
    *record_urls(MEASUREMENTS),
]
