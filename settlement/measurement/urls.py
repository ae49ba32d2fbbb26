from django.urls import path

from portal.web.imports import TemplateDownload
from portal.workflow.record_urls import record_urls
from settlement.measurement import views
from settlement.measurement.figures import METER_FILE
from settlement.measurement.workflow import MEASUREMENTS

app_name = MEASUREMENTS.namespace
urlpatterns = [
    path("", views.MeasurementList.as_view(), name="list"),
    path("new/", views.StartMeasurement.as_view(), name="start"),
    path("template/", TemplateDownload.as_view(tables=[METER_FILE]), name="template"),
    *record_urls(MEASUREMENTS),
]
