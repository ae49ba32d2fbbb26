"""The rules of a qualification package."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from itertools import pairwise

from portal.dates import show_day
from portal.web.templatetags import figures
from portal.workflow.definition import Check, about
from portal.workflow.sections import questions_in, rows_of
from qualification.entries import thresholds
from qualification.entries.curves import curve_of, shape_check
from qualification.entries.thresholds import at_most, shown_mw
from qualification.proposals.kinds import Kind
from qualification.proposals.models import Proposal

WORST_PRECISION, LEAST_CONFIDENCE = 10, 80

_INVESTMENTS: dict[str, tuple[int, str]] = {
    Kind.REPOWERING: (thresholds.INVESTMENT_PER_KW, "III.13.1.1.1.2(b)"),
    Kind.ENVIRONMENTAL: (thresholds.ENVIRONMENTAL_PER_KW, "III.13.1.1.1.2(c)"),
    Kind.INCREMENTAL: (thresholds.INVESTMENT_PER_KW, "III.13.1.1.1.3(b)"),
    Kind.REESTABLISHED: (thresholds.INVESTMENT_PER_KW, "III.13.1.1.1.4"),
}


def package_checks(proposal: Proposal) -> Iterator[Check]:
    asked = questions_in(proposal.sections())
    if "permits" in asked:
        yield from _critical_path_checks(proposal)
    if (
        proposal.changes_existing
        and proposal.kind in _INVESTMENTS
        and proposal.summer_mw
        and proposal.investment is not None
    ):
        (per_kw, section), schedule = _INVESTMENTS[proposal.kind], proposal.period.schedule
        enough = proposal.investment >= thresholds.investment_needed(schedule, proposal.summer_mw, per_kw)
        threshold = thresholds.describe_investment(schedule, proposal.summer_mw, per_kw)
        yield Check(enough, f"The investment {'is' if enough else 'must be'} at least {threshold}", section).about(
            "investment"
        )
    if proposal.is_import:
        yield from _import_checks(proposal)
    if proposal.is_demand:
        yield from _demand_checks(proposal, has_targets="first_target_percent" in asked)
    if proposal.wants_low_offer:
        yield from about("offer_pairs" if proposal.is_import else "offer_floor", _offer_checks(proposal))
    if proposal.rationing_mw is not None and "rationing_mw" in asked:
        yield _rationing_check(proposal, proposal.rationing_mw).about("rationing_mw")


def _critical_path_checks(proposal: Proposal) -> Iterator[Check]:
    operation = ("commercial operation", proposal.commercial_operation_on)
    commissioning = ("commissioning", proposal.commissioning_on)
    yield from _order_checks("financing_on", ("the closing of financing", proposal.financing_on), operation)
    yield from _order_checks("construction_on", ("site construction", proposal.construction_on), commissioning)
    yield from _order_checks("commissioning_on", commissioning, operation)
    for permit in rows_of(proposal, "permits"):
        steps = {"application for": permit.applied_on, "approval of": permit.approved_on}
        yield from _order_checks(
            "permits", *((f"the {step} {permit.name}", day) for step, day in steps.items()), operation
        )
    for part in rows_of(proposal, "components"):
        steps = {"order": part.ordered_on, "delivery": part.delivered_on, "testing": part.tested_on}
        path = ((f"the {step} of {part.name}", day) for step, day in steps.items())
        yield from _order_checks("components", *path, commissioning)


def _order_checks(question: str, *path: tuple[str, date | None]) -> Iterator[Check]:
    for (first, early), (second, late) in pairwise(path):
        if early and late and early > late:
            fault = f"The date for {first}, {show_day(early)}, must not be after that for {second}, {show_day(late)}"
            yield Check(False, fault, "III.13.1.1.2.2.2").about(question)


def _import_checks(proposal: Proposal) -> Iterator[Check]:
    period, section = proposal.period, "III.13.1.3.5.1(a)"
    starts, ends = proposal.contract_starts_on, proposal.contract_ends_on
    if starts and ends:
        whole = f"the whole period, {show_day(period.first_day)} to {show_day(period.last_day)}"
        covers = starts <= period.first_day and ends >= period.last_day
        yield Check.of(covers, f"The contract covers {whole}", f"The contract must cover {whole}", section).about(
            "contract_starts_on"
        )
    if proposal.contract_mw is not None and proposal.summer_mw:
        most = max(proposal.summer_mw, proposal.winter_mw or Decimal(0))
        yield at_most("The import", most, "the contract", proposal.contract_mw, section).about("contract_mw")
    is_system_backed = proposal.backing == Proposal.Backing.CONTROL_AREA
    if proposal.import_basis == (Proposal.Basis.OWNERSHIP if is_system_backed else Proposal.Basis.SYSTEM):
        text = f"“{proposal.get_import_basis_display()}” does not fit the backing “{proposal.get_backing_display()}”"
        yield Check(False, text, section).about("import_basis")


def _demand_checks(proposal: Proposal, *, has_targets: bool) -> Iterator[Check]:
    if (proposal.precision_percent or 0) > WORST_PRECISION:
        yield Check(
            False, f"The plan's relative precision must be {WORST_PRECISION}% or better", "III.13.1.4.3.1"
        ).about("precision_percent")
    if proposal.confidence_percent is not None and proposal.confidence_percent < LEAST_CONFIDENCE:
        yield Check(False, f"The plan's confidence must be at least {LEAST_CONFIDENCE}%", "III.13.1.4.3.1").about(
            "confidence_percent"
        )
    first, second = proposal.first_target_percent, proposal.second_target_percent
    if has_targets and first is not None and second is not None and second < first:
        yield Check(
            False, "The shares are cumulative, so the second cannot be below the first", "III.13.1.4.1.1.2.5"
        ).about("second_target_percent")


def _offer_checks(proposal: Proposal) -> Iterator[Check]:
    curve, lowest = curve_of(rows_of(proposal, "offer_pairs")), proposal.offer_floor
    if proposal.is_import and curve:
        lowest = curve[-1].price
        yield shape_check(curve, "III.13.1.3.5.5.A", withdraws=False)
        yield at_most("The offer", curve[0].mw, "the capacity", proposal.summer_mw or Decimal(0), "III.13.1.3.5.5.A")
    if lowest is not None and lowest >= proposal.trigger_price:
        text = f"A request must be for less than the trigger price of {figures.price(proposal.trigger_price)}"
        yield Check(False, f"{text}. At or above it, you need none", "III.13.1.1.2.2.3(a)")


def _rationing_check(proposal: Proposal, mw: Decimal) -> Check:
    section = "III.13.1.4.1.1.2.8(b)" if proposal.is_demand else "III.13.1.1.2.2.3(b)"
    if not proposal.is_rationable:
        return Check(False, "An offer that clears only in whole has no least amount. Leave it blank", section)
    least, most = proposal.economic_minimum_mw or Decimal(0), proposal.summer_mw or Decimal(0)
    fits = least <= mw <= most
    bounds = f"from the Economic Minimum Limit of {shown_mw(least)} to {shown_mw(most)}"
    return Check(fits, f"The least that may clear {'is' if fits else 'must be'} {bounds}", section)
