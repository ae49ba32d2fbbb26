"""The workflow that makes an asset, and the end of its enrolment."""

from collections import Counter
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import count
from uuid import UUID

from django.db import transaction
from django.db.models import Max, Sum

from portal.accounts.models import User
from portal.accounts.roles import Role
from portal.dates import Month, eastern_date, eastern_time, show_day
from portal.errors import Refusal
from portal.market.models import Resource
from portal.vocabulary import Programme, ResourceType
from portal.web.templatetags.figures import mw
from portal.workflow import submissions as usual
from portal.workflow.audit import audit
from portal.workflow.definition import Check, Move, Step, Workflow, about
from portal.workflow.questions import given
from portal.workflow.sections import Section, rows_of
from portal.workflow.selectors import completeness_checks
from portal.workflow.services import start_draft
from portal.workflow.submissions import COMPANY, REVIEWER
from qualification.assurance.credit import good_standing
from settlement.billing.notices import tell_companies
from settlement.inputs.services import lock_market
from settlement.load_response.models import (
    Asset,
    Customer,
    DayAheadOffer,
    Enrolment,
    Event,
    Installation,
    PilotContract,
)
from settlement.load_response.models.requests import IDENTITY, INVOICES, PLAN
from settlement.load_response.rights import OPERATOR, lock_own, running_check
from settlement.rules.response import parameters as p

State = Enrolment.State


def start_enrolment(*, actor: User, programme: str, now: datetime, request_key: UUID | None = None) -> Enrolment:
    actor.require_role(Role.MAINTAINER)
    return start_draft(
        Enrolment(company=actor.organisation, programme=programme), actor=actor, now=now, request_key=request_key
    )


def _starts_on(enrolment: Enrolment, now: datetime) -> date:
    """Never on a day whose event was declared without it."""
    today = eastern_date(now)
    tomorrow = today + timedelta(days=1)
    declared = Event.objects.filter(
        programme=enrolment.programme, end__gt=eastern_time(today), start__lt=eastern_time(tomorrow)
    )
    return max(given(enrolment.first_day), tomorrow if declared.exists() else today)


def _checks(enrolment: Enrolment, now: datetime) -> Iterator[Check]:
    complete = completeness_checks(enrolment, enrolment.sections())
    yield from complete
    if not all(check.passed for check in complete):
        return
    yield running_check(_starts_on(enrolment, now)).about("first_day")
    yield good_standing(enrolment.company, now)
    size = f"Its customers add up to {mw(enrolment.mw)} MW"
    yield Check.of(enrolment.mw >= p.SMALLEST_MW, size, f"{size}, and must reach 0.100 MW", "III.E.3.1").about(
        "customers"
    )
    if enrolment.is_generating_asset:
        yield Check(False, "What is already qualified as a generating asset cannot take part", "III.E.1.2").about(
            "is_generating_asset"
        )
    if Asset.objects.filter(
        participant=enrolment.company, non_participant=bool(enrolment.is_market_participant)
    ).exists():
        yield Check(
            True, "Note that its other assets gave the opposite answer on being a Market Participant", "III.E.1.1"
        )
    yield from _metering_checks(enrolment)
    yield from about("customers", _customer_checks(enrolment, now))
    if enrolment.capacity_resource:
        since = Month.of(_starts_on(enrolment, now)).period
        own = Resource.objects.filter(participant=enrolment.company, type=ResourceType.ACTIVE_DEMAND, period__gte=since)
        code = enrolment.capacity_resource
        unknown = f"Your company leads no active demand resource {code!r}"
        yield Check.of(own.filter(code=code).exists(), f"It feeds resource {code}", unknown, "III.13.7.2.2(f)").about(
            "capacity_resource"
        )


def _metering_checks(enrolment: Enrolment) -> Iterator[Check]:
    is_measured = bool(enrolment.has_interval_meters or enrolment.documents.current(PLAN))
    needs_plan = "Without interval meters, it needs a Measurement and Verification Plan"
    yield Check.of(is_measured, "It has interval meters, or a plan", needs_plan, "III.E.1.5").about(
        "has_interval_meters"
    )
    if enrolment.programme in p.DEMAND_PROGRAMMES and not enrolment.has_communication_system:
        yield Check(False, "This programme needs an Internet-based Communication System", "III.E.3.1.1").about(
            "has_communication_system"
        )
    if enrolment.programme == Programme.PROFILED:
        if given(enrolment.response_percent) != round(given(enrolment.response_percent), 2):
            yield Check(False, "Give the response factor to at most two decimals").about("response_percent")
    elif enrolment.mw > (most := given(enrolment.maximum_load_mw) + (enrolment.net_supply_limit_mw or 0)):
        yield Check(
            False, f"It cannot reduce by more than its maximum load and output, {mw(most)} MW", "III.8.2.4"
        ).about("maximum_load_mw")


def _customer_checks(enrolment: Enrolment, now: datetime) -> Iterator[Check]:
    customers = rows_of(enrolment, "customers")
    if twice := [account for account, times in Counter(each.identity for each in customers).items() if times > 1]:
        yield Check(False, f"Account {twice[0]} is listed twice")
    if costly := [each for each in customers if each.installation_cost]:
        if enrolment.programme == Programme.PROFILED or not enrolment.has_communication_system:
            yield Check(
                False, "Only a communication system's installation is subsidised, so leave the costs blank", "III.E.7"
            )
        elif not enrolment.documents.current(INVOICES) or any(each.has_lan is None for each in costly):
            yield Check(
                False,
                "With an installation's cost, attach its invoice and say whether the site has a LAN",
                "III.E.7",
            )
    yield _one_programme_check(enrolment, now, own_only=True)


def _one_programme_check(enrolment: Enrolment, now: datetime, *, own_only: bool) -> Check:
    """Only staff learn that another provider has enrolled a customer."""
    assets = Asset.objects.during(_starts_on(enrolment, now), date.max)
    assets = assets.filter(participant=enrolment.company) if own_only else assets.exclude(participant=enrolment.company)
    customers = rows_of(enrolment, "customers")
    identities = {each.identity for each in customers}
    alike = Customer.objects.alias(same=IDENTITY).filter(same__in=identities, enrolment__asset__in=assets)
    installed = Installation.objects.filter(customer__in=identities, asset__in=assets)
    taken = {
        *alike.values_list(IDENTITY, flat=True).distinct().order_by(),
        *installed.values_list("customer", flat=True),
    }
    names = ", ".join(each.name for each in customers if each.identity in taken)
    whose = "yours" if own_only else "another provider's"
    return Check.of(
        not names,
        f"No customer is in another asset of {whose}",
        f"Already in an asset of {whose}: {names}",
        "III.E.1.2",
    )


def _approval_checks(enrolment: Enrolment, now: datetime) -> Iterator[Check]:
    yield from _checks(enrolment, now)
    yield _one_programme_check(enrolment, now, own_only=False)


def _decision(enrolment: Enrolment) -> Section:
    blocks = ["block"] if enrolment.programme in p.DEMAND_PROGRAMMES else []
    return Section("", "Decision", questions=["is_market_participant", *blocks])


def _suggestions(enrolment: Enrolment) -> dict[str, object]:
    """The first block with room for it."""
    held = dict(Asset.objects.filter(last_day=None).order_by().values_list("block").annotate(Sum("mw")))
    return {"block": next(block for block in count(1) if block not in held or held[block] + enrolment.mw <= p.BLOCK_MW)}


def _make_asset(enrolment: Enrolment, actor: User | None, now: datetime) -> None:
    taken = {*Asset.objects.values_list("code", flat=True), *Resource.objects.values_list("code", flat=True)}
    kept = ["name", "load_zone", "programme", "mw", "block", *Enrolment.LIMITS]
    enrolment.asset = asset = Asset.objects.create(
        code=next(code for code in (f"LR-{number}" for number in count(enrolment.pk)) if code not in taken),
        participant=enrolment.company,
        first_day=_starts_on(enrolment, now),
        late_reporting=bool(enrolment.late_reporting),
        non_participant=not enrolment.is_market_participant,
        **{name: getattr(enrolment, name) for name in kept},
    )
    Installation.objects.bulk_create(
        Installation(
            asset=asset,
            date=asset.first_day,
            customer=each.identity,
            mw=each.mw,
            cost=each.installation_cost or Decimal(0),
            has_lan=each.has_lan is not False,
            entered_at=now,
        )
        for each in rows_of(enrolment, "customers")
        if enrolment.has_communication_system
    )


ENROLMENTS = Workflow(
    Enrolment,
    "enrolments",
    moves=[
        usual.submit([REVIEWER], _checks),
        usual.resubmit({State.INFORMATION_REQUESTED: State.SUBMITTED}, [REVIEWER], _checks),
        Move(
            "approve",
            "Approve",
            "Approved",
            [State.SUBMITTED],
            State.APPROVED,
            by=[REVIEWER],
            notify=[COMPANY],
            consequence="It becomes an asset. Any subsidy and fee go on the statement for its first month.",
            is_decision=True,
            asks=_decision,
            suggests=_suggestions,
            lock=lambda enrolment: lock_market(),
            checks=_approval_checks,
            effect=_make_asset,
        ),
        usual.ask_for_more({State.SUBMITTED: State.INFORMATION_REQUESTED}, [REVIEWER]),
        usual.reject(Enrolment.PENDING, [REVIEWER]),
        usual.withdraw(Enrolment.PENDING, [REVIEWER]),
        usual.DISCARD,
    ],
    steps=[
        Step([State.DRAFT], COMPANY, "Finish and submit it"),
        Step([State.SUBMITTED], REVIEWER, "Review the enrolment"),
        Step([State.INFORMATION_REQUESTED], COMPANY, "Answer the ISO's request"),
    ],
    editors=dict.fromkeys([State.DRAFT, State.INFORMATION_REQUESTED], COMPANY),
)


@transaction.atomic
def end_enrolment(*, actor: User, asset: Asset, last_day: date, now: datetime) -> Asset:
    """The ISO may end it during a pilot contract, and the provider may not."""
    is_staff = actor.has_role(OPERATOR)
    if is_staff:
        lock_market()
    asset = Asset.objects.get(pk=asset.pk) if is_staff else lock_own(actor, asset)
    earliest = max(eastern_date(now), asset.first_day)
    if asset.last_day and asset.last_day < earliest:
        raise Refusal(f"Its enrolment ended on {show_day(asset.last_day)}.")
    if not earliest <= last_day <= (asset.last_day or last_day):
        latest = f", and no later than {show_day(asset.last_day)}" if asset.last_day else ""
        raise Refusal({"last_day": f"Give a day from {show_day(earliest)}{latest}."})
    bound_until = PilotContract.objects.filter(asset=asset).aggregate(day=Max("last_day"))["day"]
    if bound_until and last_day < bound_until and not is_staff:
        raise Refusal({"last_day": f"It is in the reserve pilot until {show_day(bound_until)} (III.E.8.2.3)."})
    if (
        any(offer.day > last_day for offer in DayAheadOffer.objects.filter(asset=asset, hour_start__gt=now))
        and not is_staff
    ):
        raise Refusal({"last_day": "It has day-ahead offers after that day. Withdraw them, or end it later."})
    asset.last_day = last_day
    asset.save(update_fields=["last_day"])
    subject = f"The enrolment of {asset} ends on {show_day(last_day)}"
    audit(actor, subject, now=now)
    tell_companies(subject, {asset.participant_id: ("", asset.get_absolute_url())}, now)
    return asset
