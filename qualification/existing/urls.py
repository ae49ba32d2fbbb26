from django.urls import include, path

from portal.web.imports import TemplateDownload
from portal.workflow.record_urls import record_urls
from qualification.existing import views
from qualification.existing.tables import TABLES
from qualification.existing.workflow import REQUESTS

_fleet = [
    path("", views.Overview.as_view(), name="overview"),
    path("load/", views.LoadPage.as_view(), name="load"),
    path("template/", TemplateDownload.as_view(tables=TABLES), name="template"),
    path("export/", views.ExportDownload.as_view(), name="export"),
    path("<slug:pk>/compute/", views.ComputePage.as_view(), name="compute"),
    path("<slug:pk>/notify/", views.NotifyPage.as_view(), name="notify"),
]
_requests = [
    path("", views.RequestList.as_view(), name="list"),
    path("new/<int:pk>/", views.StartRequest.as_view(), name="start"),
    *record_urls(REQUESTS),
]

urlpatterns = [
    path("fleet/", include((_fleet, "existing"))),
    path("requests/", include((_requests, REQUESTS.namespace))),
]
