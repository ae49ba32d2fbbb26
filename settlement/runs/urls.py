from django.urls import path

from settlement.runs import views

app_name = "runs"
urlpatterns = [
    path("", views.RunList.as_view(), name="list"),
    path("new/", views.StartRun.as_view(), name="start"),
    path("<int:pk>/", views.RunPage.as_view(), name="detail"),
    path("readiness/<slug:month>/", views.ReadinessPage.as_view(), name="readiness"),
    path("<int:pk>/sign-off/", views.SignOffPage.as_view(), name="sign_off"),
    path("<int:pk>/discard/", views.DiscardPage.as_view(), name="discard"),
    path("<int:pk>/replay/", views.ReplayPage.as_view(), name="replay"),
    path("<int:pk>/issue/", views.IssuePage.as_view(), name="issue"),
    path("<int:pk>/lines/", views.RunLines.as_view(), name="lines"),
    path("<int:pk>/csv/", views.LinesDownload.as_view(), name="csv"),
    path("<int:pk>/inputs/", views.InputsDownload.as_view(), name="inputs"),
]
