from datetime import datetime

from django.urls import reverse

from portal.accounts.models import User
from portal.dates import show_time
from portal.web.blocks import Panel
from portal.web.templatetags.figures import money
from settlement.billing.models import Adjustment
from settlement.disputes.models import Dispute, MeterError


def billing_panel(dispute: Dispute, user: User, now: datetime) -> Panel:
    links = [
        ("The disputed line", dispute.subject.get_absolute_url()),
        (str(dispute.statement), dispute.statement.get_absolute_url()),
    ]
    made = Adjustment.objects.filter(source_url=dispute.get_absolute_url())
    links += [(f"Adjustment {number}", each.get_absolute_url()) for number, each in enumerate(made, 1)]
    links += [(f"Resettled by {money(each.amount)}", each.get_absolute_url()) for each in dispute.resettlements()]
    return Panel("Billing", links=links)


def corrected_data_panel(request: MeterError, user: User, now: datetime) -> Panel | None:
    if request.state != MeterError.State.UPHELD:
        return None
    by = f" by {show_time(due)}" if (due := request.data_due()) else ""
    text = f"Upload the corrected data{by} (III.3.8(d)). Staff then resettle {request.month.name}."
    return Panel("Corrected data", text, links=[("Meter data", reverse("metering:upload"))])
