from django.urls import path

from settlement.published.views import ImportPublished

app_name = "published"
urlpatterns = [path("", ImportPublished.as_view(), name="import")]
