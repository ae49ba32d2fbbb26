from django.urls import path

from portal.web.imports import TemplateDownload
from settlement.files.published.hourly import TEMPLATES
from settlement.published.views import ImportPublished

app_name = "published"
urlpatterns = [
    path("", ImportPublished.as_view(), name="import"),
    path("template/", TemplateDownload.as_view(tables=TEMPLATES), name="template"),
]
