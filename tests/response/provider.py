"""Alpha Power as a provider, in a programme that runs from January 2023."""

from datetime import timedelta
from decimal import Decimal
from io import BytesIO

from portal import clock
from portal.dates import Month, eastern_date
from portal.workflow.documents import attach_document
from portal.workflow.services import edit_record, make_move
from settlement.load_response.curtailments import record_curtailment
from settlement.load_response.enrolling import ENROLMENTS, start_enrolment
from settlement.load_response.events import declare_event
from settlement.load_response.meter_data import load_meter_data
from settlement.load_response.offers import make_offer
from settlement.load_response.pilot import offer_to_pilot
from settlement.load_response.terms import set_terms
from settlement.rules.response.meters import starts_of
from tests.billing.helpers import file_of

BY_PROGRAMME = {
    "thirty_minute": {"has_communication_system": True, "maximum_load_mw": Decimal(10)},
    "two_hour": {"has_communication_system": True, "maximum_load_mw": Decimal(10)},
    "price": {"has_communication_system": False, "maximum_load_mw": Decimal(10), "late_reporting": False},
    "profiled": {"response_percent": Decimal(50)},
}


def days_before(day, count):
    return [day - timedelta(days=back) for back in range(count, 0, -1)]


def meter_file(code, days, mw):
    """`mw` is a figure, or a function of the interval's start that gives one or None."""
    values = ((start, mw(start) if callable(mw) else mw) for day in days for start in starts_of(day))
    return "\n".join(
        ["interval_start,asset,mw", *(f"{start.isoformat()},{code},{v}" for start, v in values if v is not None)]
    )


class Provider:
    def __init__(self, world, user=None):
        self.world, self.user = world, user or world.seller
        set_terms(actor=world.settlements, month=Month("2023-01"), now=clock.now())

    @property
    def acting(self):
        return {"actor": self.user, "now": clock.now()}

    def draft(self, programme="thirty_minute", kw=1000, account="1", **answers):
        usual = {
            "name": "Mill",
            "load_zone": "ct",
            "first_day": eastern_date(clock.now()),
            "has_interval_meters": True,
            "is_market_participant": True,
            "is_generating_asset": False,
            "customers": [{"name": "The mill", "account": account, "kw": kw}],
        }
        draft = start_enrolment(programme=programme, **self.acting)
        if programme == "profiled":
            self.attach(draft, "analysis")
        return edit_record(ENROLMENTS, draft, usual | BY_PROGRAMME[programme] | answers, **self.acting)

    def attach(self, draft, kind):
        return attach_document(ENROLMENTS, draft, kind=kind, file=file_of("A paper"), **self.acting)

    def move(self, enrolment, name):
        return make_move(ENROLMENTS, enrolment, name, **self.acting)

    def approve(self, enrolment):
        block = {"block": 1} if enrolment.programme in ("thirty_minute", "two_hour") else {}
        return make_move(
            ENROLMENTS, enrolment, "approve", actor=self.world.reviewer, answers=block, now=clock.now()
        ).asset

    def enrol(self, *about, **answers):
        return self.approve(self.move(self.draft(*about, **answers), "submit"))

    def upload(self, asset, days, mw):
        return load_meter_data(
            name="meters.csv", file=BytesIO(meter_file(asset.code, days, mw).encode()), **self.acting
        )

    def declare(self, start, end, programme="thirty_minute", **scope):
        """With half an hour's notice, or more if it is still to come."""
        issued_at = min(start - timedelta(minutes=30), clock.now())
        usual = {"actor": self.world.reviewer, "now": clock.now(), "issued_at": issued_at}
        return declare_event(programme=programme, start=start, end=end, **usual | scope)

    def offer(self, asset, start, hours=1, mw="1", price="100"):
        terms = {"start": start, "end": start + timedelta(hours=hours), "mw": Decimal(mw), "price": Decimal(price)}
        return make_offer(asset=asset, **terms, **self.acting)

    def curtail(self, asset, kind, first_day, days=1):
        last_day = first_day + timedelta(days=days - 1)
        return record_curtailment(asset=asset, kind=kind, first_day=first_day, last_day=last_day, **self.acting)

    def offer_to_pilot(self, asset, season="2023-06", mw="1", category="load", **answers):
        answers = {"mw": Decimal(mw), "category": category, "is_in_forward_reserve": False} | answers
        return offer_to_pilot(asset=asset, season=Month(season), **answers, **self.acting)
