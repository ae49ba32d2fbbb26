import re
from typing import Any

from django import forms

from settlement.bilaterals.review import Transaction


def tick_value(transaction: Transaction) -> str:
    """It names the versions on the page, so that a deal edited since is refused."""
    return " ".join(f"{part.deal.pk}:{part.deal.version}" for part in transaction.parts)


class VersionsField(forms.Field):
    widget = forms.MultipleHiddenInput

    def to_python(self, value: Any) -> dict[int, int]:
        pairs = re.findall(r"\b([0-9]{1,15}):([0-9]{1,9})\b", " ".join(value or ()))
        return {int(deal): int(version) for deal, version in pairs}


class ApprovalForm(forms.Form):
    versions = VersionsField(error_messages={"required": "Tick the deals to approve."})
