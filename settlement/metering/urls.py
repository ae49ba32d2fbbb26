from django.urls import path

from settlement.metering import views

app_name = "metering"
urlpatterns = [
    path("", views.UploadPage.as_view(), name="upload"),
    path("templates/<slug:name>/", views.TableTemplate.as_view(), name="template"),
]
