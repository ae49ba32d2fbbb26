from django.urls import path

from portal.operations import views

app_name = "operations"
urlpatterns = [
    path("", views.StatusPage.as_view(), name="status"),
    path("verify/", views.VerifyPage.as_view(), name="verify"),
]
