from collections.abc import Mapping
from typing import Any
from uuid import uuid4

from django import forms

from portal.accounts.models import User
from portal.workflow.definition import Move
from portal.workflow.documents import LIMITS
from portal.workflow.file_types import SUFFIXES
from portal.workflow.models import WorkflowRecord
from portal.workflow.models.records import LONGEST_TEXT
from portal.workflow.section_forms import SectionsForm


def request_key_field() -> forms.Field:
    return forms.UUIDField(widget=forms.HiddenInput, initial=uuid4, required=False)


def version_field() -> forms.Field:
    return forms.IntegerField(widget=forms.HiddenInput, required=False)


def _text_field(**options: Any) -> forms.Field:
    return forms.CharField(max_length=LONGEST_TEXT, widget=forms.Textarea(attrs={"rows": 3}), **options)


class DraftForm(SectionsForm):
    version = version_field()

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(is_draft=True, **kwargs)


class MoveForm(SectionsForm):
    version = version_field()

    def __init__(self, *, move: Move[Any], record: WorkflowRecord, **kwargs: Any) -> None:
        super().__init__(record=record, sections=filter(None, [move.asks(record)]), **kwargs)
        if move.needs_reason or move.is_decision:
            self.fields["reason"] = _text_field(
                required=move.needs_reason, help_text="The other parties will read this."
            )
        if move.attestation:
            self.fields["attested"] = forms.BooleanField(label=move.attestation)


class AssignForm(forms.Form):
    hide_optional = True

    def __init__(self, *, staff: list[User], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        by_key = {str(person.pk): person for person in staff}
        self.fields["assignee"] = forms.TypedChoiceField(
            label="Assigned to",
            choices=[("", "Nobody"), *((key, person.name) for key, person in by_key.items())],
            coerce=by_key.__getitem__,
            required=False,
            empty_value=None,
        )


class CommentForm(forms.Form):
    text = _text_field(label="Comment", help_text="For the ISO and each company on this record.")

    def __init__(self, *, is_staff: bool, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        if is_staff:
            self.fields["staff_only"] = forms.BooleanField(label="Internal note: only ISO staff see it", required=False)


class DocumentForm(forms.Form):
    kind = forms.ChoiceField(label="Kind of document")
    file = forms.FileField(help_text=f"{LIMITS}.", widget=forms.FileInput(attrs={"accept": ",".join(SUFFIXES)}))

    def __init__(self, *, kinds: Mapping[str, str], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields["kind"].choices = list(kinds.items())  # type: ignore[attr-defined]
