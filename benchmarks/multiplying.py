"""Grows the demo's qualification, auctions and load response to ten times New England, by copying their rows."""

from collections.abc import Mapping

from django.apps import apps
from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.models import Field, Model

from benchmarks.market import PARTICIPANTS
from portal.accounts.models import Organisation
from portal.workflow.models import Consequence
from qualification.monitoring.models import Milestone, Report, ReportLine

# Copy number n of a row has the row's own ID, plus n times this. So do the rows that it refers to.
STRIDE = 1_000_000
ALL = "TRUE"
_QUALIFICATION = """
    entries.Entry existing.Unit existing.Rating existing.ExistingCapacity existing.Request delists.Bid delists.BidPair
    proposals.Project proposals.Proposal proposals.Component proposals.OfferPair proposals.Permit deposits.Deposit
    deposits.Invoice deposits.Movement monitoring.Commitment monitoring.Milestone monitoring.Report
    monitoring.ReportLine forward.Entrant forward.Offer
"""
_RESPONSE = "Asset Enrolment Customer DayAheadOffer Reduction"
_DEMO_RESOURCES = "SELECT id FROM market_resource WHERE period_id > '2025' AND period_id < '2040'"


def multiply_the_demo() -> None:
    """To some 10,000 resources in each period and auction, 3,000 proposals and 10,000 load response assets."""
    _multiply(220, dict.fromkeys(_QUALIFICATION.split(), ALL))
    # Or the sweep would open each copied report again.
    opened = (Consequence(key=f"report {r.commitment_id} {r.month}", at=r.created_at) for r in Report.objects.all())
    Consequence.objects.bulk_create(opened, ignore_conflicts=True)
    fleet = {
        "market.Resource": f"id IN ({_DEMO_RESOURCES})",
        "market.ObligationEntry": f"resource_id IN ({_DEMO_RESOURCES})",
    }
    _multiply(39, fleet | {"reconfiguration.Capacity": ALL, "reconfiguration.Order": ALL})
    last_week = "day > (SELECT max(day) - 7 FROM load_response_meterday)"
    _multiply(
        1999, {f"load_response.{name}": ALL for name in _RESPONSE.split()} | {"load_response.MeterDay": last_week}
    )


@transaction.atomic
def _multiply(times: int, conditions: Mapping[str, str]) -> None:
    models = {apps.get_model(label): condition for label, condition in conditions.items()}
    with connection.cursor() as cursor:
        for model, condition in models.items():
            fields, table = model._meta.local_concrete_fields, model._meta.db_table
            names = ", ".join(f'"{field.column}"' for field in fields)
            values = ", ".join(_copied(field, models) for field in fields)
            copies = f"(SELECT * FROM {table} WHERE {condition}) original, generate_series(1::bigint, {times}) n"
            cursor.execute(f"INSERT INTO {table} ({names}) SELECT {values} FROM {copies}")
        for statement in connection.ops.sequence_reset_sql(no_style(), list(models)):
            cursor.execute(statement)


def _copied(field: Field, models: Mapping[type[Model], str]) -> str:
    value = f'original."{field.column}"'
    if field.model in (Milestone, ReportLine) and field.name == "name":  # the rules know these by name
        return value
    if field.related_model in models and field.target_field.name == "code":
        return f"{value} || '-' || n"
    if field.primary_key or field.related_model in models:
        return f"{value} + n * {STRIDE}"
    if field.related_model is Organisation:
        return f"'P' || lpad(mod(abs(hashtext({value})) + n, {PARTICIPANTS * 10})::text, 4, '0')"
    return {
        "code": f"{value} || '-' || n",
        "name": f"{value} || ' ' || n",
        "overlap": f"coalesce(nullif({value}, '') || ' ' || n, '')",  # each copy has a constraint of its own
        "request_key": "gen_random_uuid()",
        "stored_lot": f"{value} || jsonb_build_object('name', ({value} ->> 'name') || '-' || n)",
    }.get(field.name, value)
