from collections.abc import Iterable
from typing import Any

from django import forms

from portal.accounts.roles import DUTIES, Role
from portal.accounts.scopes import Area
from portal.accounts.tokens import MOST_DAYS, USUAL_DAYS
from portal.tables.schema import LONGEST_ID, LONGEST_NAME
from portal.web.forms import WholeField


class OrganisationForm(forms.Form):
    id = forms.SlugField(label="Participant ID", max_length=LONGEST_ID, help_text="As it appears in market files.")
    name = forms.CharField(max_length=LONGEST_NAME)


class RolesForm(forms.Form):
    roles = forms.MultipleChoiceField(widget=forms.CheckboxSelectMultiple)

    def __init__(self, *, offered: Iterable[Role], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields["roles"].choices = [(role.value, f"{role.label}: {DUTIES[role]}") for role in offered]  # type: ignore[attr-defined]


class InvitationForm(RolesForm):
    email = forms.EmailField(label="Email address", max_length=254)
    field_order = ["email", "roles"]


class AcceptForm(forms.Form):
    name = forms.CharField(label="Full name", max_length=LONGEST_NAME)
    username = forms.CharField(help_text="You can sign in with this, or with your email address.")
    password = forms.CharField(
        strip=False,
        help_text="At least 12 characters.",
        widget=forms.PasswordInput(attrs={"autocomplete": "new-password"}),
    )


class TokenForm(forms.Form):
    hide_optional = True

    name = forms.CharField(max_length=100, help_text="What will use it, such as “Trading desk script”.")
    may_write = forms.BooleanField(label="It may make changes, and not only read", required=False)
    areas = forms.MultipleChoiceField(
        choices=Area.choices,
        required=False,
        widget=forms.CheckboxSelectMultiple,
        label="Limit it to",
        help_text="Tick none, and it reaches every area.",
    )
    days = WholeField(label="Days until it expires", initial=USUAL_DAYS, help_text=f"Up to {MOST_DAYS}.")
