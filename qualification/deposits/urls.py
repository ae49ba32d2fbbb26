from django.urls import path

from qualification.deposits import views

app_name = "deposits"

urlpatterns = [
    path("", views.DepositList.as_view(), name="list"),
    path("rates/", views.RatesPage.as_view(), name="rates"),
    path("rates/set/", views.SetRatePage.as_view(), name="set_rate"),
    path("<int:pk>/", views.DepositPage.as_view(), name="detail"),
    path("<int:pk>/payments/", views.PaymentPage.as_view(), name="pay"),
    path("<int:pk>/costs/", views.CostPage.as_view(), name="cost"),
    path("<int:pk>/statements/", views.AnnualStatementPage.as_view(), name="state"),
    path("<int:pk>/statements/<int:statement>/", views.StatementDownload.as_view(), name="statement"),
    path("<int:pk>/reconcile/", views.ReconcilePage.as_view(), name="reconcile"),
]
