"""The people and records that the portal's tests start from."""

from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta
from decimal import Decimal
from threading import Barrier

from django.apps import apps
from django.contrib.auth.models import Permission
from django.contrib.contenttypes.models import ContentType
from django.core.exceptions import ValidationError
from django.db import connection, transaction

from portal import clock
from portal.accounts.models import ISO, Organisation, RoleGrant, User
from portal.accounts.roles import Role
from portal.accounts.services import create_person
from portal.dates import Month, eastern_time
from portal.market.models import Resource, Window
from portal.market.selectors import obligations_in
from portal.workflow.jobs import run_job
from portal.workflow.models import Job
from portal.workflow.services import make_move
from settlement.bilaterals.services import edit_bilateral, enter_bilateral
from settlement.bilaterals.workflow import BILATERALS
from settlement.billing.services import issue_run
from settlement.inputs.models import Change
from settlement.inputs.services import load_market
from settlement.runs.models import Run
from settlement.runs.services import start_run
from tests.markets import read

MAY = eastern_time(date(2023, 5, 10), 10)
CLOSE = eastern_time(date(2023, 5, 20), 17)
JUNE = Month("2023-06")
JULY_10 = eastern_time(date(2023, 7, 10), 10)
SECOND = timedelta(seconds=1)
PASSWORD = "correct horse battery"

MARKET = {
    "periods": ["2023-24,2018,10,20000,,,1200", "2027-28,2018,14,20000"],
    "zones": ["2023-24,ROP,rest_of_pool,2,1000"],
    "participants": ["GEN,Alpha Power", "GEN2,Bravo Power", "LOAD,Charlie Electric", "OUT,Outside Energy"],
    "resources": [
        "2023-24,A,Alder Station,GEN,ROP,generator,120,130",
        "2023-24,B,Birch Station,GEN2,ROP,generator,80,95",
    ],
    "obligations": ["A,2023-06,2024-05,fca,100,2", "B,2023-06,2024-05,fca,50,2"],
    "peak_loads": ["LOAD,ROP,2023-06,2024-05,1000"],
}
PEOPLE = {
    "seller": ("GEN", "maintainer"),
    "viewer": ("GEN", "viewer"),
    "security": ("GEN", "security_administrator"),
    "buyer": ("GEN2", "maintainer"),
    "load": ("LOAD", "viewer"),
    "outsider": ("OUT", "maintainer", "security_administrator"),
    "reviewer": (ISO, "reviewer"),
    "settlements": (ISO, "settlements"),
    "approver": (ISO, "settlements"),
    "credit": (ISO, "credit"),
    "auditor": (ISO, "auditor"),
    "administrator": (ISO, "staff_administrator"),
}


class World:
    _rows = None

    def __init__(self):
        self.load_tables()
        for username, (organisation, *roles) in PEOPLE.items():
            self.add_person(username, organisation, *roles)
        dates = {"opens_at": MAY - timedelta(days=5), "closes_at": CLOSE}
        self.window = Window.objects.create(kind="monthly_bilateral", period_id="2023-24", month=JUNE, **dates)
        Window.objects.create(kind="show_of_interest", period_id="2027-28", **dates)

    @classmethod
    @transaction.atomic
    def from_snapshot(cls):
        """Builds the first one through the services, and copies its rows for the rest, in a tenth of the time."""
        if cls._rows is None:
            world = cls()
            made_anew = (ContentType, Permission, RoleGrant, Change)
            models = (model for model in apps.get_models() if model not in made_anew)
            cls._rows = {model: rows for model in models if (rows := list(model._base_manager.values()))}
            return world
        for model, rows in cls._rows.items():
            model._base_manager.bulk_create(model(**row) for row in rows)
        world, permissions = cls.__new__(cls), Permission.objects.filter(codename__in=Role.values)
        keys = dict(permissions.values_list("codename", "pk"))  # these are made anew after a test that commits
        people = list(User.objects.select_related("organisation"))
        RoleGrant.objects.bulk_create(
            RoleGrant(user=person, content_object=person.organisation, permission_id=keys[role])
            for person in people
            for role in PEOPLE[person.username][1:]
        )
        vars(world).update({person.username: person for person in people})
        world.window = Window.objects.get(kind="monthly_bilateral")
        return world

    def add_person(self, username, organisation, *roles):
        person = create_person(
            organisation=Organisation.objects.get(pk=organisation),
            username=username,
            name=f"The {username}",
            email=f"{username}@example.com",
            roles=roles,
            password=PASSWORD,
        )
        setattr(self, username, person)

    def load_tables(self, replace=False, **tables):
        return load_market(read(MARKET, **tables), actor=None, replace=replace, now=clock.now())

    def obligations(self, month=JUNE):
        resources = Resource.objects.all()
        held = obligations_in(month, resources)
        return {resource.code: held[resource.pk] for resource in resources}

    def move(self, record, name, actor, now=None, **options):
        return make_move(BILATERALS, record, name, actor=actor, now=now or clock.now(), **{"attested": True, **options})

    def bilateral(self, mw="10", price="3", **options):
        terms = {"transferring_resource": "A", "acquiring_resource": "B", "month": JUNE, "attested": True}
        return self.enter(**{**terms, "mw": mw, "price": price and Decimal(price), **options})

    def enter(self, mw=None, **terms):
        usual = {"actor": self.seller, "now": clock.now(), "attested": True}
        return enter_bilateral(mw=mw and Decimal(mw), **usual | terms)

    def edit(self, deal, actor, now=None, **changes):
        return edit_bilateral(actor=actor, deal=deal, attested=True, now=now or clock.now(), **changes)

    def agree(self, deal, now=None):
        """Has the other side confirm it, and the ISO approve it."""
        other = User.objects.with_role("maintainer").get(organisation=deal.counterparty)
        deal = self.move(deal, "confirm", other, now, version=deal.version)
        return self.move(deal, "approve", self.reviewer, now, version=deal.version)

    def confirmed_bilateral(self, **terms):
        return self.move(self.bilateral(**terms), "confirm", self.buyer)

    def approved_bilateral(self, **terms):
        return self.move(self.confirmed_bilateral(**terms), "approve", self.reviewer)

    def run(self, month=JUNE):
        run = start_run(actor=self.settlements, month=month, now=clock.now())
        run_job(run.job_id)
        return Run.objects.get(pk=run.pk)

    def finish_jobs(self):
        for job in Job.objects.unfinished():
            run_job(job.pk)

    def ask_api(self, client, url, **question):
        """The result of a calculation, once its job has run."""
        assert client.post(url, question).status_code == 202
        self.finish_jobs()
        return client.get(url, {"month": question["month"]} if "month" in question else {}).data["result"]

    def ask_page(self, client, url, **form):
        """The page of a calculation, once its job has run."""
        started = client.post(url, form)
        self.finish_jobs()
        return client.get(started.url)

    def issue(self, run=None, now=JULY_10, **options):
        statements = issue_run(actor=self.approver, run=run or self.run(), now=now, **options)
        return {statement.participant_id: statement for statement in statements}


def reloaded(user):
    return User.objects.get(pk=user.pk)


def all_at_once(*actions):
    """Runs each action in its own thread, from a common start. Returns the results, with a refusal as its exception."""
    start = Barrier(len(actions))

    def attempt(action):
        start.wait()
        try:
            return action()
        except ValidationError as refusal:
            return refusal
        finally:
            connection.close()

    with ThreadPoolExecutor(len(actions)) as pool:
        return list(pool.map(attempt, actions))
