"""Fills an empty database with the demo. Everything goes through the services that people use."""

from datetime import datetime

from django.db import transaction

from demo import collateral, cycles, outcomes, reconfiguring, responding, trading
from demo.bidders import create_bidders
from demo.market import invented_market
from demo.market_2009 import market_of_2009
from demo.models import Demo
from demo.personas import PERSONAS
from portal.accounts.models import Organisation, User
from portal.accounts.services import create_person
from portal.dates import Month
from portal.errors import Refusal
from portal.workflow.models import Notice
from settlement.inputs.services import load_market


@transaction.atomic
def seed(now: datetime) -> None:
    if User.objects.exists():
        raise Refusal("This database holds real accounts, and the demo lets anyone in. Give it a database of its own.")
    Demo.objects.create()
    today = Month.of(now)
    for market in (market_of_2009(), invented_market(today)):
        load_market(market, actor=None, now=today.plus(-12).start)
    people = {
        persona.username: create_person(
            organisation=Organisation.objects.get(pk=persona.organisation),
            username=persona.username,
            name=f"Demo {persona.title.lower()}",
            email=f"{persona.username}@example.com",
            roles=[persona.role, *persona.other_roles],
            password=None,
        )
        for persona in PERSONAS
    }
    cycles.seed(people | create_bidders(), now)
    collateral.post_for_loads(people, now)
    responding.seed(people, now)
    trading.seed(people, now)
    reconfiguring.seed(people, now)
    outcomes.seed(people, now)
    collateral.finish(people, now)
    Notice.objects.update(email_pending=False)
    Notice.objects.filter(created_at__lt=today.plus(-1).start).update(read_at=now)
