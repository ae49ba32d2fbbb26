"""The demo's Shows of Interest, in every state."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from decimal import Decimal

from django.core.files.base import ContentFile

from demo.market import new_capacity_period
from portal.accounts.models import User
from portal.dates import Month, eastern_date, eastern_time
from portal.market.models import Period, Window
from portal.workflow.documents import attach_document
from portal.workflow.services import make_move
from qualification.proposals.checks import SITE_CONTROL
from qualification.proposals.models import Proposal
from qualification.proposals.services import start_proposal
from qualification.proposals.workflow import PROPOSALS

# Name, technology, MW, equipment, and the reviewer's move with its reason.
_PROJECTS = (
    ("Eelgrass Storage", "storage", "150", "Forty 3.75 MW inverters with two-hour batteries.", "accept", ""),
    (
        "Dunlin Shoal Wind",
        "offshore_wind",
        "96.4",
        "Twenty-four turbines on one export cable.",
        "request_information",
        "The lease is unsigned. Please attach the executed copy.",
    ),
    (
        "Bittern Marsh Peaker",
        "combustion_turbine",
        "48",
        "One dual-fuel aeroderivative turbine.",
        "reject",
        "The Interconnection Request at this queue position was withdrawn.",
    ),
    ("Sandpiper Solar", "solar", "19.9", "Single-axis trackers with eight inverters.", "", ""),
)


def seed(people: Mapping[str, User], now: datetime) -> None:
    period, today = Period.objects.get(pk=new_capacity_period(Month.of(now))), eastern_date(now)
    Window.objects.create(
        kind=Window.Kind.SHOW_OF_INTEREST,
        period=period,
        opens_at=eastern_time(today - timedelta(days=20), 9),
        closes_at=eastern_time(today + timedelta(days=40), 17),
    )
    sponsor = people["sponsor"]
    for number, (name, technology, mw, equipment, decision, reason) in enumerate(_PROJECTS):
        at, place = eastern_time(today - timedelta(days=16 - 3 * number), 11), name.rsplit(maxsplit=1)[0]
        proposal = start_proposal(
            actor=sponsor,
            now=at,
            name=name,
            period=period,
            location=f"{place} Road, Wexcombe, Massachusetts",
            commercial_operation_on=period.months[0].plus(-3).first_day,
            site_control_until=period.months[-1].plus(240).last_day,
            contact_name=sponsor.name,
            contact_email=sponsor.email,
            contact_phone="413-555-0142",
            customer_status=Proposal.CustomerStatus.PARTICIPANT,
            capacity_kind=Proposal.CapacityKind.NEW,
            was_capacity_resource=False,
            capacity_mw=Decimal(mw),
            economic_minimum_mw=Decimal(0),
            technology=technology,
            equipment=equipment,
            queue_position=1410 + 7 * number,
            interconnection_status=Proposal.InterconnectionStatus.FEASIBILITY_STUDY,
            interconnection_point=f"{place} 115 kV substation",
        )
        lease = ContentFile(f"An invented lease for the site of {name}.\n".encode(), name="site-lease.txt")
        attach_document(PROPOSALS, proposal, actor=sponsor, kind=SITE_CONTROL, file=lease, now=at)
        make_move(PROPOSALS, proposal, "submit", actor=sponsor, now=at)
        if decision:
            make_move(
                PROPOSALS, proposal, decision, actor=people["reviewer"], reason=reason, now=at + timedelta(days=2)
            )
    start_proposal(actor=sponsor, now=now, name="Glasswort Storage", period=period, capacity_mw=Decimal(60))
