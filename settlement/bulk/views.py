from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect

from portal.accounts.roles import Role
from portal.web.imports import ReportsProgress, TemplateDownload
from portal.web.views import FormPage, RecordPage
from portal.wording import counted
from settlement.bulk import forms, services
from settlement.bulk.models import Upload
from settlement.bulk.preview import preview
from settlement.bulk.spreadsheet import BILATERALS


class UploadPage(FormPage):
    roles = (Role.MAINTAINER,)
    template_name = "bulk/upload.html"
    form_class = forms.UploadForm
    title = "Upload bilaterals"
    submit_label = "Preview"

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        return redirect(services.keep_upload(actor=self.user, now=self.now, **data))


class BilateralsTemplate(TemplateDownload):
    roles, tables = (Role.MAINTAINER,), [BILATERALS]


class PreviewPage(RecordPage[Upload], ReportsProgress, FormPage):
    queryset = Upload.objects.all()
    template_name = "bulk/preview.html"
    form_class = forms.EnterForm

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(preview=preview(self.record, self.user, self.now), **kwargs)

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        deals = services.enter_upload(actor=self.user, upload=self.record, now=self.now, **data)
        return self.done(f"Entered {counted(len(deals), 'bilateral')}.", self.record)
