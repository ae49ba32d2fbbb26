"""Fills the benchmark's database. These run inside the portal."""

from pathlib import Path
from tempfile import TemporaryDirectory

from django.db import connection, transaction
from django.db.models import Model
from django.test import Client
from django.utils import timezone

from benchmarks.market import InventedMarket
from benchmarks.multiplying import multiply_the_demo
from demo.models import Demo
from demo.seed import seed
from portal.accounts.models import ISO, Organisation, User
from portal.accounts.roles import Role
from portal.accounts.services import create_person
from portal.accounts.sessions import SECOND_FACTOR
from portal.accounts.tokens import issue_token
from portal.dates import Month, months_of
from portal.market.models import Window
from portal.operations.guards import install_guards, remove_guards
from portal.operations.trail import seal_trail
from portal.tables.sources import find_sheets
from portal.workflow.models import AuditEntry, Job, Notice
from settlement.bilaterals.models import Bilateral
from settlement.billing.models import OpenStatement, Payment, Statement
from settlement.files.market import read_market
from settlement.inputs.services import load_market
from settlement.runs.models import Line, Run, SettledObligation

YEARS = range(2019, 2024)
BILATERALS_A_MONTH, AUDIT_ENTRIES, NOTICES_A_STATEMENT = 2000, 500_000, 3


def add_the_demos_records() -> None:
    """For something in every list. The portal is then served as it is deployed."""
    seed(timezone.now())
    Demo.objects.all().delete()


@transaction.atomic
def add_people() -> dict[str, str]:
    """A maintainer for each company, and two people in settlements."""
    people = {
        code.lower(): (code, Role.MAINTAINER)
        for code in Organisation.objects.filter(name__startswith="Company P").values_list("pk", flat=True)
    }
    people |= {"staff-settlements": (ISO, Role.SETTLEMENTS), "staff-approver": (ISO, Role.SETTLEMENTS)}
    people["staff-reviewer"] = (ISO, Role.REVIEWER)
    tokens = {}
    for name, (code, role) in people.items():
        about = {"username": name, "name": name, "email": f"{name}@example.com", "password": None}
        person = create_person(organisation=Organisation(pk=code), roles=[role], **about)
        tokens[name] = issue_token(actor=person, name="Benchmark", now=timezone.now())[1]
    return tokens


def sessions(*usernames: str) -> dict[str, str]:
    keys = {}
    for user in User.objects.filter(username__in=usernames):
        client = Client()
        client.force_login(user)
        session = client.session
        session[SECOND_FACTOR] = True
        session.save()
        keys[user.username] = session.session_key
    return keys


def _load(year: int) -> None:
    with TemporaryDirectory() as folder:
        files = InventedMarket(10, year).write(Path(folder, "market"), with_scarcity=False)
        load_market(read_market(find_sheets(files)), actor=None, now=timezone.now())


def add_periods() -> None:
    for year in YEARS:
        _load(year)


def open_a_window(year: int) -> str:
    """In a period to come. Gives its month."""
    _load(year)
    month, now = Month(f"{year}-07"), timezone.now()
    terms = {"kind": Window.Kind.MONTHLY_BILATERAL, "period_id": month.period, "month": month}
    Window.objects.update_or_create(**terms, defaults={"opens_at": now, "closes_at": month.start})
    return month


def _copy(model: type[Model], rest: str, **changed: str) -> None:
    """Copies rows, which `rest` calls `original`, with some columns given by SQL."""
    columns = [field.column for field in model._meta.concrete_fields if not field.primary_key]
    values = ", ".join(changed.get(column, f'original."{column}"') for column in columns)
    table, names = model._meta.db_table, ", ".join(f'"{column}"' for column in columns)
    with connection.cursor() as cursor:
        cursor.execute(f"INSERT INTO {table} ({names}) SELECT {values} FROM {table} original {rest}")


def add_history() -> None:
    """Five years, copied from the first month and from the rush: statements, payments, deals, notices and trail."""
    remove_guards()
    first, *later = (month for year in YEARS for month in months_of(Month(f"{year}-06").period))
    original = Run.objects.standing_for(first)
    for month in later:
        when = {"month": f"'{month}'", "issued_at": f"'{month.plus(1).first_day.replace(day=12)}'"}
        _copy(Job, f"WHERE id = {original.job_id}")
        _copy(
            Run, f"WHERE id = {original.pk}", period_id=f"'{month.period}'", job_id=str(Job.objects.first().pk), **when
        )
        own = {"run_id": str(Run.objects.get(month=month).pk)}
        for model in (Line, SettledObligation):
            _copy(model, f"WHERE run_id = {original.pk}", **own)
        due = f"'{month.plus(1).first_day.replace(day=16)}'"
        _copy(
            Statement,
            f"WHERE run_id = {original.pk}",
            number=f"'{month}' || right(number, 5)",
            due_on=due,
            **own,
            **when,
        )
    _pay_and_notify(original)

    copies = f"CROSS JOIN generate_series(1, {len(later) + 1}) n WHERE transferring_party_id ~ '^P[0-9]'"
    month = f"to_char(date '{first.first_day}' + (n - 1) * interval '1 month', 'YYYY-MM')"
    _copy(Bilateral, copies, request_key="gen_random_uuid()", state="'approved'", first_month=month, last_month=month)
    times = AUDIT_ENTRIES // AuditEntry.objects.count()
    _copy(AuditEntry, f"CROSS JOIN generate_series(1, {times}) n", record_id="NULL", at="at - n * interval '1 month'")
    multiply_the_demo()
    install_guards()
    seal_trail()


def _pay_and_notify(original: Run) -> None:
    statements = Statement.objects.filter(participant_name__startswith="Company P", month__lt=f"{YEARS[-1] + 1}-05")
    rows = statements.values_list("pk", "printed_total", "due_on", "issued_at")
    Payment.objects.bulk_create(
        (
            Payment(statement_id=pk, amount=amount, day=day, at=at, by=original.issued_by)
            for pk, amount, day, at in rows
        ),
        batch_size=5000,
    )
    OpenStatement.objects.filter(statement__in=statements).delete()
    latest = Statement.objects.filter(month=f"{YEARS[-1] + 1}-05", printed_total__gt=0).exclude(participant=ISO)
    OpenStatement.objects.bulk_create(OpenStatement(statement=statement) for statement in latest)
    times = 60 * NOTICES_A_STATEMENT
    Notice.objects.update(email_pending=False)
    ready = (
        f"CROSS JOIN generate_series(1, {times}) n WHERE subject = 'Your statement for {original.month.name} is ready'"
    )
    _copy(Notice, ready, created_at="created_at - n * interval '10 days'", read_at="created_at")
