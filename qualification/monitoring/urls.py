from django.urls import include, path

from portal.workflow.record_urls import record_urls
from qualification.monitoring import views
from qualification.monitoring.reports import REPORTS
from qualification.monitoring.workflow import COMMITMENTS

_awards = [path("", views.CommitmentList.as_view(), name="list"), *record_urls(COMMITMENTS)]
_reports = [path("", views.ReportList.as_view(), name="list"), *record_urls(REPORTS)]

urlpatterns = [
    path("awards/", include((_awards, COMMITMENTS.namespace))),
    path("progress-reports/", include((_reports, REPORTS.namespace))),
]
