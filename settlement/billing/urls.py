from django.urls import path

from settlement.billing import views

app_name = "billing"
urlpatterns = [
    path("", views.StatementList.as_view(), name="statements"),
    path("unpaid/", views.AgeingPage.as_view(), name="ageing"),
    path("adjustments/", views.AdjustmentList.as_view(), name="adjustments"),
    path("adjustments/<int:pk>/", views.AdjustmentPage.as_view(), name="adjustment"),
    path("lines/<int:pk>/", views.LinePage.as_view(), name="line"),
    path("<int:pk>/", views.StatementPage.as_view(), name="statement"),
    path("<int:pk>/pay/", views.RecordPayment.as_view(), name="pay"),
    path("<int:pk>/<slug:format>/", views.StatementDownload.as_view(), name="download"),
]
