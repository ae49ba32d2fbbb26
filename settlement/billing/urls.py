from django.urls import path

from settlement.billing import views

app_name = "billing"
urlpatterns = [
    path("", views.StatementList.as_view(), name="statements"),
    path("<int:pk>/", views.StatementPage.as_view(), name="statement"),
    path("<int:pk>/csv/", views.StatementDownload.as_view(), name="csv"),
    path("lines/<int:pk>/", views.LinePage.as_view(), name="line"),
]
