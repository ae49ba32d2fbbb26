from django.urls import path

from settlement.inputs import views

app_name = "inputs"
urlpatterns = [
    path("", views.MarketDataPage.as_view(), name="market_data"),
    path("lead/", views.ChangeLead.as_view(), name="lead"),
    path("export/", views.ExportDownload.as_view(), name="export"),
]
