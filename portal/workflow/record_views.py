"""The pages that every workflow record has. An app mounts them with `record_urls`."""

from functools import cached_property
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import URLPattern, path, reverse

from portal.web.downloads import attachment
from portal.web.views import ConfirmPage, DetailPage, FormPage, RecordPage
from portal.workflow import documents, forms, services
from portal.workflow.definition import Move, Workflow
from portal.workflow.models import Document
from portal.workflow.selectors import compare_with_previous, for_audience


class WorkflowPage(RecordPage[Any]):
    workflow: Workflow[Any] = None  # type: ignore[assignment]

    @property
    def queryset(self) -> Any:
        return self.workflow.records.with_details()

    def url(self, name: str, *args: Any) -> str:
        return reverse(f"{self.workflow.namespace}:{name}", args=[self.record.pk, *args])

    @cached_property
    def document(self) -> Document:
        document: Document = get_object_or_404(self.record.documents, pk=self.kwargs["document"])
        return document


class RecordFormPage(WorkflowPage, FormPage):
    """A form about a record. It carries the record's version, so that a stale change is refused."""

    def is_allowed(self) -> bool:
        return self.workflow.is_editor(self.user, self.record)

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if not self.is_allowed():
            raise PermissionDenied(f"Your roles do not allow this on {self.record}.")
        return super().dispatch(request, *args, **kwargs)

    def get_initial(self) -> dict[str, Any]:
        return {"version": self.record.version}


class RecordDetail(WorkflowPage, DetailPage[Any]):
    template_name = "workflow/record.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        record, workflow, user = self.record, self.workflow, self.user
        moves = workflow.moves_for(user, record)
        step = workflow.steps.get(record.state)
        return super().get_context_data(
            step=step and {"who": step.party.name(record), "action": step.action, "due": step.due(record)},
            decision=record.decisions.filter(at=record.state_since).last(),
            moves=[(move, self.url("move", move.name)) for move in moves],
            checks=moves[0].checks(record, self.now) if moves else [],
            edit_url=workflow.may_edit(user, record) and self.url("edit"),
            documents=[
                (workflow.document_kinds[file.kind], file, self.url("document", file.pk), self.url("detach", file.pk))
                for file in record.documents.all()
            ]
            if workflow.document_kinds
            else None,
            attach_url=workflow.document_kinds and self.url("attach"),
            revisions=[(revision, self.url("revision", revision.number)) for revision in record.revisions.all()],
            comments=for_audience(record.comments.all(), user),
            comment_form=workflow.may_comment(user, record) and forms.CommentForm(is_staff=user.organisation.is_iso),
            comment_url=self.url("comment"),
            history=for_audience(record.history.all(), user),
            **kwargs,
        )


class MovePage(RecordFormPage):
    template_name = "workflow/move.html"
    form_class = forms.MoveForm

    @cached_property
    def move(self) -> Move[Any]:
        if move := self.workflow.move(self.kwargs["move"]):
            return move
        raise Http404

    def is_allowed(self) -> bool:
        return self.move.is_open_to(self.user, self.record)

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "move": self.move}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        possible = self.record.state in self.move.sources
        checks = self.move.checks(self.record, self.now) if possible else []
        return super().get_context_data(record=self.record, move=self.move, possible=possible, checks=checks, **kwargs)

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        record = services.make_move(self.workflow, self.record, self.move.name, actor=self.user, now=self.now, **data)
        return self.done(f"{record}: {self.move.done}.", record)


class CommentPage(RecordFormPage):
    form_class = forms.CommentForm
    title = submit_label = "Add comment"

    def is_allowed(self) -> bool:
        return self.workflow.may_comment(self.user, self.record)

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "is_staff": self.user.organisation.is_iso}

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        services.add_comment(self.workflow, self.record, actor=self.user, now=self.now, **data)
        return self.done("Your comment is added.", self.record)


class RevisionPage(WorkflowPage, DetailPage[Any]):
    template_name = "workflow/revision.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        revision = get_object_or_404(self.record.revisions, number=self.kwargs["number"])
        return super().get_context_data(revision=revision, changes=compare_with_previous(self.record, revision))


class AttachPage(RecordFormPage):
    form_class = forms.DocumentForm
    title = "Attach a document"
    intro = "Only your company and ISO staff can open it."
    submit_label = "Attach"

    def get_form_kwargs(self) -> dict[str, Any]:
        initial = {"kind": self.request.GET.get("kind")}
        return {**super().get_form_kwargs(), "kinds": self.workflow.document_kinds, "initial": initial}

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        document = documents.attach_document(self.workflow, self.record, actor=self.user, now=self.now, **data)
        return self.done(f"{document} is attached.", self.record)


class DetachPage(RecordFormPage, ConfirmPage):
    intro = "If it was part of a submission, it stays on file and is marked as removed. Otherwise it is deleted."
    submit_label = "Remove"

    def title(self) -> str:
        return f"Remove {self.document}?"

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        documents.remove_document(self.workflow, self.record, self.document, actor=self.user, now=self.now)
        return self.done(f"{self.document} is removed.", self.record)


class DocumentDownload(WorkflowPage):
    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        return attachment(self.document.file.open("rb"), self.document.name)


def record_urls(workflow: Workflow[Any]) -> list[URLPattern]:
    pages: list[tuple[str, type[WorkflowPage], str]] = [
        ("", RecordDetail, "detail"),
        ("moves/<slug:move>/", MovePage, "move"),
        ("comments/", CommentPage, "comment"),
        ("revisions/<int:number>/", RevisionPage, "revision"),
    ]
    if workflow.document_kinds:
        pages += [
            ("documents/", AttachPage, "attach"),
            ("documents/<int:document>/", DocumentDownload, "document"),
            ("documents/<int:document>/remove/", DetachPage, "detach"),
        ]
    return [path(f"<int:pk>/{route}", page.as_view(workflow=workflow), name=name) for route, page, name in pages]
