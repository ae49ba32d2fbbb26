from django.urls import path

from portal.web.imports import TemplateDownload
from settlement.files.tables import MARKET_TABLES
from settlement.inputs import views

app_name = "inputs"
urlpatterns = [
    path("template/", TemplateDownload.as_view(tables=MARKET_TABLES), name="template"),
    path("", views.MarketDataPage.as_view(), name="market_data"),
    path("lead/", views.ChangeLead.as_view(), name="lead"),
    path("export/", views.ExportDownload.as_view(), name="export"),
]
