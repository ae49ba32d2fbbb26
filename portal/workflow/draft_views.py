"""The pages on which a company fills in a record: its sections and its documents."""

from functools import cached_property
from itertools import dropwhile
from typing import Any

from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render

from portal.web.downloads import attachment
from portal.web.views import ConfirmPage
from portal.workflow import documents, forms, selectors, services
from portal.workflow.models import Document
from portal.workflow.record_views import RecordFormPage, WorkflowPage
from portal.workflow.sections import Section


class SectionPage(RecordFormPage):
    """A document is kept as soon as it is chosen, and whatever becomes of the answers beside it."""

    template_name = "workflow/section.html"
    form_class = forms.DraftForm

    @cached_property
    def section(self) -> Section:
        sections: list[Section] = self.record.sections()
        if section := next((found for found in sections if found.slug == self.kwargs["slug"]), None):
            return section
        raise Http404

    def title(self) -> str:
        return self.section.title

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "record": self.record, "sections": [self.section]}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        is_open = self.workflow.may_edit(self.user, self.record) and not self.section.is_locked
        return super().get_context_data(
            uploads=list(map(self._upload, self.section.documents)), is_open=is_open, **kwargs
        )

    def _upload(self, kind: str) -> dict[str, Any]:
        return {
            "kind": kind,
            "label": self.record.document_kinds()[kind],
            "is_optional": kind in self.section.optional,
            "files": [(file, self.url("document", file.pk)) for file in self.record.documents.current(kind)],
            "fault": self.faults.get(kind),
            "limits": documents.LIMITS,
        }

    @cached_property
    def faults(self) -> dict[str, str]:
        return {}

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        asked = request.POST.get("kind") if request.headers.get("HX-Request") else None
        for kind in self.section.documents:
            try:
                if asked in (None, kind):
                    self._change_documents(kind)
            except ValidationError as refusal:
                self.faults[kind] = " ".join(refusal.messages)
        if asked and asked in self.section.documents:
            return render(request, "workflow/upload.html", {"upload": self._upload(asked)})
        return super().post(request, *args, **kwargs)

    def _change_documents(self, kind: str) -> None:
        for document in self.record.documents.current(kind):
            if str(document.pk) == self.request.POST.get("remove"):
                documents.remove_document(self.workflow, self.record, document, actor=self.user, now=self.now)
        for file in self.request.FILES.getlist(f"document-{kind}"):
            documents.attach_document(self.workflow, self.record, actor=self.user, kind=kind, file=file, now=self.now)

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        version = data.pop("version")
        record = services.edit_record(self.workflow, self.record, data, actor=self.user, version=version, now=self.now)
        if self.faults:
            raise ValidationError(
                [f"Your answers are saved, but not the file. {fault}" for fault in self.faults.values()]
            )
        return self.done(f"{self.section.title}: saved.", self._next(record))

    def _next(self, record: Any) -> str:
        """The next unfinished section of this stage, or else the task list."""
        if "stay" in self.request.POST:
            return self.url("section", self.section.slug)
        tasks = selectors.tasks_of(record, record.open_sections())
        later = list(dropwhile(lambda task: task.section.slug != self.section.slug, tasks))[1:]
        unfinished = (task.section for task in later if task.missing and task.section.stage == self.section.stage)
        following = next(unfinished, None)
        return self.url("section", following.slug) if following else self.url("detail")


class AttachPage(RecordFormPage):
    form_class = forms.DocumentForm
    title = "Attach a document"
    intro = "Only your company and ISO staff can open it."
    submit_label = "Attach"

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "kinds": self.record.open_document_kinds()}

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        document = documents.attach_document(self.workflow, self.record, actor=self.user, now=self.now, **data)
        return self.done(f"{document} is attached.", self.record)


class DocumentPage(WorkflowPage):
    @cached_property
    def document(self) -> Document:
        document: Document = get_object_or_404(self.record.documents_for(self.user), pk=self.kwargs["document"])
        return document


class DetachPage(DocumentPage, RecordFormPage, ConfirmPage):
    intro = "If it was part of a submission, it stays on file and is marked as removed. Otherwise it is deleted."
    submit_label = "Remove"

    def title(self) -> str:
        return f"Remove {self.document}?"

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        documents.remove_document(self.workflow, self.record, self.document, actor=self.user, now=self.now)
        return self.done(f"{self.document} is removed.", self.record)


class DocumentDownload(DocumentPage):
    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        return attachment(self.document.file.open("rb"), self.document.name)
