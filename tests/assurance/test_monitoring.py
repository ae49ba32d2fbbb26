from datetime import date, timedelta

import pytest
from pytest_django.asserts import assertContains, assertNotContains

from portal import clock
from portal.dates import Month, eastern_time
from portal.market.models import ObligationEntry, Resource
from portal.workflow.waiting import review_queue
from qualification.existing.models import Award
from qualification.monitoring.cover import to_cover
from qualification.monitoring.obligations import why_barred
from tests.assurance.helpers import awarded, due_report, position, subjects, timeline, updated
from tests.cycle import START, D, fresh, letter_of, refused
from tests.world import all_at_once

pytestmark = pytest.mark.slow

APRIL = date(2024, 4, 1)
OPERATION, FINANCING = "Commercial operation", "Financing closed"


@pytest.fixture
def award(cycle):
    return awarded(cycle)


def load_zones(cycle, *periods):
    tables = {name: [] for name in ("resources", "obligations", "peak_loads")}
    zones = [f"{period},ROP,rest_of_pool,4,1000" for period in periods]
    cycle.world.load_tables(periods=[f"{period},2018,14,20000" for period in periods], zones=zones, **tables)
    cycle.sweep()


def held(award, *months):
    entries = ObligationEntry.objects.filter(resource__code=award.entry.code)
    return [sum(entry.mw for entry in entries.in_month(Month(month))) for month in months]


def slip(cycle, award, operates_on, monthly=False):
    report = updated(
        cycle, due_report(cycle, award, APRIL), {OPERATION: {"planned_on": operates_on}}, explanation="Late"
    )
    return cycle.move(cycle.move(report, "submit"), "accept", "reviewer", requires_monthly=monthly)


def test_an_award_reaches_the_ledger_once_its_period_is_loaded(cycle):
    award = awarded(cycle, package={"later_periods": 1})
    cycle.next_period()
    cycle.set(construction_cost_index=D("1.05"))
    assert held(award, "2027-06") == [0]
    load_zones(cycle, "2027-28", "2028-29")
    cycle.sweep()
    entries = ObligationEntry.objects.filter(resource__code=award.entry.code)
    assert [(row.first_month, row.last_month, row.mw, row.price) for row in entries] == [
        ("2027-06", "2028-05", 50, 4),
        ("2028-06", "2029-05", 50, D("4.2")),
    ]


def test_through_the_api_a_report_is_filled_in_from_the_last_and_needs_evidence(cycle, award, world, api, page):
    report, sponsor = due_report(cycle, award, APRIL), api(world.seller)
    url = f"/api/v1/progress-reports/{report.pk}/"
    shown = sponsor.get(url).data
    assert (shown["due_at"][:16], len(shown["lines"])) == ("2024-04-05T17:00", 9)
    assert api(world.reviewer).get(url).status_code == 404
    lines = [line | ({"achieved_on": "2024-03-15"} if line["name"] == FINANCING else {}) for line in shown["lines"]]
    sponsor.patch(url, {"lines": lines, "progress": "Funded", "design_changes": "A larger inverter"})
    assertContains(sponsor.post(f"{url}moves/", {"move": "submit"}), "Evidence: Financing closed", status_code=400)
    cycle.move(cycle.fill(fresh(report)), "submit")
    api(world.reviewer).post(f"{url}moves/", {"move": "accept"})

    following = due_report(cycle, award, date(2024, 7, 1))
    assert (following.lines.get(name=FINANCING).achieved_on, following.design_changes) == (
        date(2024, 3, 15),
        "A larger inverter",
    )
    assert "evidence" not in [section.slug for section in following.sections()]
    for text in ("15 Mar 2024", '<rect class="achieved"', "June 2024"):
        assertContains(page(world.reviewer).get(award.get_absolute_url()), text)


@pytest.mark.parametrize(
    ("allowed", "not_allowed", "fault"),
    [
        ({FINANCING: {"achieved_on": APRIL}}, {FINANCING: {"achieved_on": date(2024, 4, 2)}}, "still to come"),
        ({FINANCING: {"planned_on": APRIL}}, {FINANCING: {"planned_on": date(2024, 3, 31)}}, "was due on"),
        ({FINANCING: {"planned_on": START}}, {FINANCING: {"planned_on": date(2027, 6, 2)}}, "cannot come after"),
        ({OPERATION: {"planned_on": START}}, {OPERATION: {"planned_on": date(2027, 5, 31)}}, "cannot come after"),
        ({}, {OPERATION: {"achieved_on": APRIL}}, "confirmed by the ISO"),
        ({}, {FINANCING: {"name": "Something else"}}, "must have “Financing closed”"),
    ],
)
def test_a_reports_schedule_on_each_side_of_a_limit(cycle, award, allowed, not_allowed, fault):
    report = due_report(cycle, award, APRIL)
    lines = [line.cells() for line in report.lines.all()]
    with refused(fault, "III.13.3.2.1"):
        cycle.move(updated(cycle, report, not_allowed, explanation="Why"), "submit")
    report = cycle.fill(fresh(report), lines=lines)
    assert cycle.move(updated(cycle, report, allowed, explanation="Why"), "submit").state == "submitted"


def test_a_changed_date_needs_its_reason(cycle, award):
    report = updated(cycle, due_report(cycle, award, APRIL), {FINANCING: {"planned_on": APRIL}}, explanation="")
    with refused("Reasons for each changed date"):
        cycle.move(report, "submit")


def test_a_late_report_has_a_notice_and_five_business_days(cycle, award, world):
    report = updated(cycle, due_report(cycle, award, APRIL))
    for seconds, state in ((0, "draft"), (1, "overdue")):
        cycle.at(report.due_at, seconds)
        cycle.sweep()
        assert fresh(report).state == state
    cure_by = eastern_time(date(2024, 4, 12), 17)
    cycle.at(cure_by, 1)
    with refused("12 Apr 2024, 17:00 ET", "III.13.3.2"):
        cycle.move(report, "submit")
    cycle.at(cure_by)
    cycle.move(report, "submit")
    cycle.at(cure_by, 1)
    cycle.sweep()
    assert (fresh(award).state, len(subjects(world.seller, "is overdue"))) == ("monitored", 1)


def test_a_missed_report_is_noticed_and_applied_once_however_the_sweep_runs(committed_world, cycle, award):
    for day in (date(2024, 4, 9), date(2024, 4, 19)):  # each after days with no sweep
        cycle.at(day)
        all_at_once(cycle.sweep, cycle.sweep)
        cycle.sweep()
    assert (award.reports.get().state, award.reports.get().cure_by.date(), fresh(award).state) == (
        "missed",
        date(2024, 4, 16),
        "at_risk",
    )
    assert len(subjects(committed_world.seller, "is overdue", "Subject to termination")) == 2
    assert cycle.move(award, "permit", "reviewer", reason="It has caught up").state == "monitored"


def test_the_sponsors_home_page_warns_of_an_overdue_report_and_then_of_termination(cycle, award, world, page):
    for day, warning in ((date(2024, 4, 9), "It is overdue"), (date(2024, 4, 19), "It may be terminated")):
        cycle.at(day)
        cycle.sweep()
        assertContains(page(world.seller).get("/"), warning)


def test_monthly_reports_follow_a_slip_until_the_milestone_is_achieved(cycle):
    award = awarded(cycle, package={"financing_on": date(2024, 3, 1)})
    later = {FINANCING: {"planned_on": date(2024, 5, 20)}}
    report = cycle.move(
        updated(cycle, due_report(cycle, award, APRIL), later, explanation="The bank is slow"), "submit"
    )
    with refused("required"):
        cycle.move(report, "accept", "reviewer")
    cycle.move(report, "accept", "reviewer", requires_monthly=True)
    for day, changes in ((date(2024, 5, 1), {}), (date(2024, 6, 3), {FINANCING: {"achieved_on": date(2024, 5, 17)}})):
        cycle.move(cycle.move(updated(cycle, due_report(cycle, award, day), changes), "submit"), "accept", "reviewer")
    for day in (date(2024, 7, 1), date(2024, 8, 1)):
        due_report(cycle, award, day)
    due = [(report.month, report.due_at.day) for report in award.reports.order_by("month")]
    assert due == [("2024-03", 5), ("2024-04", 7), ("2024-05", 7), ("2024-06", 8)]


@pytest.mark.parametrize(
    ("operates_on", "months"), [(date(2027, 6, 2), ["2027-06"]), (date(2027, 8, 1), ["2027-06", "2027-07"])]
)
def test_a_slip_past_the_periods_start_must_be_covered(cycle, award, world, page, api, operates_on, months):
    assert to_cover(award, APRIL) == {}
    slip(cycle, award, operates_on)
    assert to_cover(fresh(award), APRIL) == dict.fromkeys(months, 50)
    assert api(world.seller).get(f"/api/v1/awards/{award.pk}/").data["to_cover"] == dict.fromkeys(months, "50.000")
    assert "to_cover" not in api(world.seller).get("/api/v1/awards/").data["results"][0]
    assert len(subjects(world.seller, "must be covered")) == 1
    assertContains(page(world.seller).get("/"), "Cover 50.000 MW of its obligation from June 2027")
    cycle.move(award, "record_transmission_delay", "reviewer", reason="A late line", awaits_transmission=True)
    assertNotContains(page(world.seller).get("/"), "Cover 50")


@pytest.mark.parametrize(
    ("shed", "last", "day", "ground"),
    [
        (50, "2027-06", (2027, 6, 2), None),
        ("49.999", "2027-06", (2027, 6, 2), "0.001 MW are not covered"),
        (50, "2028-05", (2028, 6, 2), "not covered in June 2028"),
    ],
)
def test_an_uncovered_month_is_a_ground_for_termination(cycle, shed, last, day, ground):
    award = awarded(cycle, package={"later_periods": 1})
    load_zones(cycle, "2027-28")
    resource = Resource.objects.get(code=award.entry.code)
    resource.obligations.create(
        first_month="2027-06", last_month=last, source="monthly_auction", mw=-D(shed), recorded_at=clock.now()
    )
    cycle.at(date(*day))
    cycle.sweep()
    reasons = [entry.reason for entry in award.history.filter(reason__contains="III.13.3.4(c)")]
    assert [ground in reason for reason in reasons] == ([True] if ground else [])


def test_a_deferral_moves_the_obligation_and_adds_collateral(cycle, award):
    load_zones(cycle, "2027-28", "2028-29")
    for move, day, answers in (
        ("request_deferral", date(2026, 9, 1), {}),
        ("file_deferral", date(2026, 11, 2), {"deferral_docket": "ER27-1"}),
    ):
        cycle.at(eastern_time(day, 17), 1)
        with refused("III.13.3.7"):
            cycle.move(award, move, reason="A late turbine", **answers)
        cycle.at(eastern_time(day, 17))
        cycle.move(award, move, reason="A late turbine", **answers)
        assert [item.days_waiting for item in review_queue(cycle.world.reviewer, clock.now())] == [0]
        if move == "request_deferral":
            cycle.move(award, "determine_deferral", "reviewer", reason="Needed for voltage", is_needed=True)
    assert "Needed for voltage" in letter_of(award)
    cycle.at(date(2026, 12, 1))
    before = timeline()[-1][1]
    award = cycle.move(award, "rule_on_deferral", "reviewer", is_deferral_approved=True)
    assert held(award, "2027-06", "2028-05", "2028-06", "2029-05") == [0, 0, 50, 50]
    [further] = [step for step in position().requirements if "deferral" in step.why]
    assert (further.at, further.change, timeline()[-1][1] - before) == (
        eastern_time(date(2026, 12, 31), 8),
        375_000,
        375_000,
    )
    assert [bool(why_barred(resource)) for resource in Resource.objects.filter(code=award.entry.code)] == [False, True]
    assert to_cover(award, date(2027, 7, 1)) == {}


def test_asking_for_a_deferral_does_not_restart_the_wait_of_an_award_at_risk(cycle, award):
    for day in (date(2024, 4, 9), date(2024, 4, 19)):
        cycle.at(day)
        cycle.sweep()
    at_risk = fresh(award)
    cycle.at(date(2024, 5, 1))
    asked = cycle.move(award, "request_deferral", reason="A late turbine")
    assert (asked.state, asked.state_since) == ("at_risk", at_risk.state_since)


def test_a_withdrawal_needs_no_ruling_and_ends_the_months_not_begun(cycle, award):
    load_zones(cycle, "2027-28")
    report = due_report(cycle, award, date(2027, 7, 1))
    cycle.move(award, "withdraw", reason="No financing")
    cycle.move(award, "terminate", "reviewer", reason="Withdrawn")
    assert held(award, "2027-07", "2027-08", "2028-05") == [50, 0, 0]
    assert "terminated" in why_barred(Resource.objects.get(code=award.entry.code)).text
    assert (fresh(report).state, Award.objects.get().mw, position().required()) == ("cancelled", 0, 0)


def test_only_an_award_that_has_failed_is_terminated_and_then_by_a_ruling(cycle, award):
    with refused("is not possible"):
        cycle.move(award, "terminate", "reviewer", reason="No")
    cycle.move(award, "find_noncompliant", "reviewer", reason="False reports")
    with refused("required"):
        cycle.move(award, "terminate", "reviewer", reason="False reports")
    cycle.move(award, "terminate", "reviewer", reason="False reports", ruling="ER24-9")
    assert "ER24-9" in letter_of(award)
    # The first instalment was not yet due, so it is the deposit that goes.
    assert award.forfeits.get().amount == 100_000


def test_commercial_operation_ends_the_reports_and_counts_in_the_fleet(cycle, award):
    report = due_report(cycle, award, APRIL)
    with refused("III.13.3.2.2"):
        cycle.move(award, "record_operation", "reviewer", commercial_on=APRIL + timedelta(days=1))
    cycle.move(award, "record_operation", "reviewer", commercial_on=APRIL)
    assert (due_report(cycle, award, date(2024, 7, 1)), fresh(report).state) == (report, "cancelled")
    assert Award.objects.get().commercial_on == APRIL


def test_a_corrected_result_keeps_its_dates_and_state_or_ends_its_reports(cycle, award):
    report = due_report(cycle, award, APRIL)
    cycle.move(award, "find_noncompliant", "reviewer", reason="Silent")
    cycle.clear(award.proposal, 50, "correct_result")
    assert (fresh(award).state, fresh(award).first_instalment_at) == ("at_risk", award.first_instalment_at)
    cycle.clear(award.proposal, 0, "correct_result")
    assert (fresh(award).state, fresh(report).state, position().required()) == ("void", "cancelled", 0)


def test_a_new_index_reprices_only_the_months_that_have_not_begun(cycle):
    award = awarded(cycle, package={"later_periods": 1})
    cycle.next_period()
    load_zones(cycle, "2028-29")
    cycle.at(date(2028, 7, 15))
    cycle.set(construction_cost_index=D("1.05"))
    cycle.sweep()
    entries = ObligationEntry.objects.filter(resource__code=award.entry.code)
    paid = [sum(row.mw * row.price for row in entries.in_month(Month(month))) for month in ("2028-07", "2028-08")]
    assert paid == [200, 210]


def test_an_unanswered_question_on_a_report_leads_to_the_notice(cycle, award):
    report = cycle.move(updated(cycle, due_report(cycle, award, APRIL)), "submit")
    cycle.move(report, "request_information", "reviewer", reason="More")
    for seconds, state in ((0, "information_requested"), (1, "overdue")):
        cycle.at(eastern_time(date(2024, 4, 8), 17), seconds)
        cycle.sweep()
        assert fresh(report).state == state
