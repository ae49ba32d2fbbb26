"""The pages that every workflow record has."""

from datetime import datetime
from functools import cached_property
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse

from portal.errors import Conflict
from portal.web.blocks import Panel, panels_from
from portal.web.views import DetailPage, FormPage, RecordPage
from portal.workflow import forms, selectors, services
from portal.workflow.definition import Check, Move, Step, Workflow
from portal.workflow.dossier import Dossier
from portal.workflow.fixes import with_links
from portal.workflow.models import Answer, Document, Revision
from portal.workflow.models.records import LETTER
from portal.workflow.sections import Section, answer_to, keep_rows, questions_in


class WorkflowPage(RecordPage[Any]):
    workflow: Workflow[Any] = None  # type: ignore[assignment]

    @property
    def queryset(self) -> Any:
        return self.workflow.records.with_details()

    @cached_property
    def record(self) -> Any:
        record = super().record
        if self.request.method == "GET":  # its checks, tasks and answers each read them
            keep_rows(record, questions_in(record.sections()))
        return record

    def url(self, name: str, *args: Any) -> str:
        return reverse(f"{self.workflow.namespace}:{name}", args=[self.record.pk, *args])

    def steps(self) -> list[tuple[Step[Any], str, datetime | None]]:
        steps = self.workflow.steps_for(self.record, self.now)
        return [(step, step.party.name(self.record), step.due(self.record)) for step in steps]

    def editable_sections(self) -> list[Section]:
        return self.record.open_sections() if self.workflow.may_edit(self.user, self.record) else []

    def checks_for(self, move: Move[Any]) -> list[Check]:
        checks = self.workflow.checks_for(move, self.record, self.now)
        return with_links(checks, self.editable_sections(), lambda section: self.url("section", section.slug))

    def panels(self) -> list[Panel]:
        return panels_from(self.workflow.panels, self.record, self.user, self.now)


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
        moves, may_edit = workflow.moves_for(user, record, self.now), workflow.may_edit(user, record)
        staff = selectors.possible_assignees(workflow) if user.organisation.is_iso else []
        dossier = Dossier(record, user)
        return super().get_context_data(
            decision=dossier.decision,
            consequence=dossier.consequence,
            moves=[(move, self.url("move", move.name)) for move in moves],
            checks=self.checks_for(moves[0]) if moves and not moves[0].ends_badly else [],
            first_move=moves[0] if moves else None,
            tasks=may_edit and [(task, self.url("section", task.section.slug)) for task in self._tasks()],
            answers=self._answers(dossier.revisions[-1] if dossier.revisions else None),
            documents=self._documents(dossier.documents, may_edit) if record.document_kinds() else None,
            letters=[(file, self.url("document", file.pk)) for file in dossier.documents if file.kind == LETTER],
            attach_url=may_edit and self.url("attach"),
            revisions=[(revision, self.url("revision", revision.number)) for revision in dossier.revisions],
            comments=dossier.comments,
            comment_form=workflow.may_comment(user, record) and forms.CommentForm(is_staff=user.organisation.is_iso),
            comment_url=self.url("comment"),
            assign_form=user in staff and forms.AssignForm(staff=staff, initial={"assignee": record.assignee_id}),
            assign_url=self.url("assign"),
            history=dossier.history,
            **kwargs,
        )

    def _tasks(self) -> list[selectors.Task]:
        return selectors.tasks_of(self.record, self.record.sections())

    def _answers(self, revision: Revision | None) -> list[Answer]:
        """While a company works on a record, staff are shown what it last submitted."""
        if revision and not self.user.reads_drafts and self.record.state in self.workflow.editors:
            return [Answer(**answer) for answer in revision.answers if answer["section"] != "Documents"]
        answers: list[Answer] = self.record.answers()
        return answers

    def _documents(self, documents: list[Document], may_edit: bool) -> list[tuple[str, Any, str, str]]:
        kinds, removable = self.record.document_kinds(), self.record.open_document_kinds() if may_edit else {}
        return [
            (
                kinds[file.kind],
                file,
                self.url("document", file.pk),
                self.url("detach", file.pk) if file.kind in removable and not file.removed_at else "",
            )
            for file in documents
            if file.kind != LETTER
        ]


class MovePage(RecordFormPage):
    """For a submission, this is the page on which people check their answers."""

    template_name = "workflow/move.html"
    form_class = forms.MoveForm

    @cached_property
    def move(self) -> Move[Any]:
        if move := self.workflow.move(self.kwargs["move"]):
            return move
        raise Http404

    def is_allowed(self) -> bool:
        return self.move.is_open_to(self.user, self.record)

    def get_initial(self) -> dict[str, Any]:
        suggested = self.move.suggests(self.record) if self.move.is_possible(self.record) else {}
        return {**super().get_initial(), **suggested}

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "move": self.move, "record": self.record}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        record, move = self.record, self.move
        possible = move.is_possible(record)
        shows_answers = possible and (move.attestation or move.is_submission) and not move.asks(record)
        return super().get_context_data(
            record=record,
            move=move,
            possible=possible,
            checks=self.checks_for(move) if possible else [],
            answers=selectors.submitted_answers(record, move.name) if shows_answers else [],
            change_urls={section.title: self.url("section", section.slug) for section in self.editable_sections()},
            **kwargs,
        )

    def form_valid(self, form: Any) -> HttpResponse:
        self.answers = form.answers()
        return super().form_valid(form)

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        options = {name: data[name] for name in data.keys() - self.answers}
        try:
            services.make_move(
                self.workflow,
                self.record,
                self.move.name,
                actor=self.user,
                now=self.now,
                answers=self.answers,
                **options,
            )
        except Conflict:
            if not self._was_just_made(options.get("reason", "")):
                raise
        revision = self.move.is_submission and self.record.revisions.last()
        return self.done(
            f"{self.record}: {self.move.done}.", self.url("revision", revision.number) if revision else self.record
        )

    def _was_just_made(self, reason: str) -> bool:
        """The second click of a double click is shown what the first one did."""
        recent = self.record.history.filter(at__gte=self.now - services.DOUBLE_CLICK, by=self.user, reason=reason)
        now_holds = self.workflow.records.get(pk=self.record.pk)
        same_answers = all(answer_to(now_holds, name) == value for name, value in self.answers.items())
        return bool(same_answers and recent.filter(action=self.move.done).exists())


class AssignPage(RecordFormPage):
    form_class = forms.AssignForm
    title = submit_label = "Assign"

    def is_allowed(self) -> bool:
        return self.user in selectors.possible_assignees(self.workflow)

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "staff": selectors.possible_assignees(self.workflow)}

    def perform(self, data: dict[str, Any]) -> HttpResponse:
        services.assign(self.workflow, self.record, actor=self.user, now=self.now, **data)
        return self.done(f"{self.record} is assigned to {data['assignee'] or 'nobody'}.", self.record)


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
    """A submission's receipt, with what differs from another revision: by default, the one before."""

    template_name = "workflow/revision.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        record = self.record
        revision = get_object_or_404(record.revisions, number=self.kwargs["number"])
        others = {str(other.number): other for other in record.revisions.exclude(pk=revision.pk)}
        other = others.get(self.request.GET.get("with", str(revision.number - 1)))
        return super().get_context_data(
            revision=revision,
            other=other,
            others=others.values(),
            changes=selectors.compare(revision, other),
        )
