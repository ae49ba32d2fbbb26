from django.urls import path

from settlement.bulk import views

app_name = "bulk"
urlpatterns = [
    path("", views.UploadPage.as_view(), name="upload"),
    path("template/", views.BilateralsTemplate.as_view(), name="template"),
    path("<int:pk>/", views.PreviewPage.as_view(), name="preview"),
]
