import re

from django.urls import reverse

from portal.accounts.models import User
from portal.dates import show_time
from portal.web.registry import Hit, Hits
from portal.workflow.definition import WORKFLOWS
from portal.workflow.models import Revision


def find_receipts(user: User, text: str) -> Hits:
    hits = []
    for revision in Revision.objects.filter(receipt__in=re.findall(r"\b\w{4}-\w{4}-\w{4}\b", text.upper())):
        workflow = next(each for each in WORKFLOWS if each.model is revision.record_type.model_class())
        if record := workflow.records.visible_to(user).filter(pk=revision.record_id).first():
            url = reverse(f"{workflow.namespace}:revision", args=[record.pk, revision.number])
            hits.append(Hit(f"Receipt {revision.receipt}", f"{record} · {show_time(revision.at)}", url))
    return Hits("Receipts", hits)
