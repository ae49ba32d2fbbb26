from datetime import date, timedelta
from io import BytesIO
from uuid import uuid4

import pytest
from pypdf import PdfReader
from pytest_django.asserts import assertContains

from portal import clock
from portal.dates import eastern_date, eastern_time
from qualification.deposits.services import record_cost
from qualification.deposits.statements import issue_annual_statement, reconcile
from qualification.proposals.services import carry_over
from tests.cycle import KW, D, fresh, refused
from tests.world import MAY

DUE = eastern_time(date(2023, 5, 24), 17)
RECORD_BY = DUE + timedelta(days=1)
STUDIED = {"interconnection_status": "impact_study"}
UPGRADE = {"interface": "elective_upgrade", "upgrade_request_mw": D(50)}


def deposit_of(proposal):
    return proposal.project.deposits.first()


def spend(cycle, proposal, amount):
    now = clock.now()
    record_cost(
        actor=cycle.world.credit,
        deposit=deposit_of(proposal),
        amount=D(amount),
        day=eastern_date(now),
        note="Study",
        now=now,
    )


@pytest.mark.parametrize(
    ("kind", "answers", "amount"),
    [
        ("generator", {"summer_mw": D(20)}, 25_000),
        ("generator", {"summer_mw": D(20), **STUDIED}, 15_000),
        ("generator", {"summer_mw": 20 - KW}, 7_500),
        ("intermittent", {"summer_mw": D(2), **STUDIED}, 6_500),
        ("generator", {"summer_mw": 2 - KW, **STUDIED}, 500),
        ("import", {}, 1_000),
        ("import", {**UPGRADE, "upgrade_in_service": True}, 1_000),
        ("import", {**UPGRADE, "upgrade_in_service": False}, 25_000),
        ("active_demand", {}, 1_000),
    ],
)
def test_the_tariffs_table(cycle, kind, answers, amount):
    invoice = deposit_of(cycle.interest(kind, **answers)).open_invoice
    assert (invoice.amount, invoice.due_at) == (amount, DUE)


def test_a_change_within_the_interconnection_agreement_has_the_waiver(cycle):
    proposal = cycle.interest("repowering", existing=cycle.existing(), agreement_mw=D(50))
    assert deposit_of(proposal).open_invoice.amount == 15_000


def test_it_is_paid_in_full_once_and_by_its_due_date(cycle, world, api, page):
    proposal = cycle.interest()
    url, credit = f"/api/v1/deposits/{deposit_of(proposal).pk}/payments/", api(world.credit)
    payment = {"amount": "25000", "day": "2023-05-24"}
    assertContains(page(world.seller).get("/"), "$25,000.00")
    cycle.at(RECORD_BY, 1)
    assertContains(credit.post(url, payment), "no remedy (III.13.1.9.3)", status_code=400)
    cycle.at(RECORD_BY)
    assertContains(credit.post(url, {**payment, "day": "2023-05-25"}), "no remedy", status_code=400)
    assert api(world.seller).post(url, payment).status_code == 403
    assertContains(credit.post(url, {**payment, "amount": "24999.99"}), "III.13.1.9.3", status_code=400)
    assert credit.post(url, payment).data["balance"] == "25000.00"
    assert credit.post(url, payment).status_code == 409


def test_a_missed_invoice_withdraws_the_project(cycle):
    proposal = cycle.interest()
    for seconds, state in ((0, "interest_submitted"), (1, "withdrawn"), (2, "withdrawn")):
        cycle.at(RECORD_BY, seconds)
        cycle.sweep()
        assert fresh(proposal).state == state
    assert proposal.history.filter(action__contains="not paid on time").count() == 1


@pytest.mark.parametrize(("costs", "top_up"), [("22499.99", None), ("22500", 25_000), ("26000", 26_000)])
def test_the_annual_statement_tops_it_up_at_90_percent(cycle, costs, top_up):
    proposal = cycle.qualified()
    spend(cycle, proposal, costs)
    for days, statements in ((364, 0), (365, 1), (366, 1)):
        cycle.at(MAY + timedelta(days=days))
        cycle.sweep()
        assert deposit_of(proposal).statements.count() == statements
    assert getattr(deposit_of(proposal).open_invoice, "amount", None) == top_up


@pytest.mark.parametrize(("costs", "invoices"), [("22499.99", 1), ("22500", 2)])
def test_a_deposit_serves_the_next_period_until_it_is_nearly_spent(cycle, world, costs, invoices):
    proposal = cycle.move(cycle.package(), "withdraw")
    spend(cycle, proposal, costs)
    cycle.next_period()
    cycle.at("show_of_interest")
    draft = carry_over(actor=world.seller, proposal=proposal, period=cycle.period, now=clock.now())
    cycle.move(cycle.fill(draft, "Show of Interest", site_control_until=date(2040, 1, 1)), "submit")
    assert deposit_of(proposal).invoices.count() == invoices


def test_a_cost_is_recorded_once_and_can_be_corrected(cycle, world, page):
    deposit, client = deposit_of(cycle.interest()), page(world.reviewer)
    form = {"amount": "$1,200.50", "day": "2023-05-10", "note": "Study", "request_key": uuid4()}
    for _ in range(2):
        client.post(f"/deposits/{deposit.pk}/costs/", form)
    assertContains(
        client.post(f"/deposits/{deposit.pk}/costs/", {**form, "amount": "-1200.51", "request_key": ""}), "up to"
    )
    client.post(f"/deposits/{deposit.pk}/costs/", {**form, "amount": "-200.50", "request_key": ""})
    assert fresh(deposit).costs == 1000


@pytest.mark.parametrize(("costs", "interest", "last"), [(17_700, "214.64", "refund"), (32_300, "-214.64", "payment")])
def test_it_is_reconciled_with_interest_compounded_quarterly(cycle, world, api, page, costs, interest, last):
    proposal = cycle.pay(cycle.interest())
    spend(cycle, proposal, costs)
    credit, url = api(world.credit), f"/api/v1/deposits/{deposit_of(proposal).pk}/"
    cycle.at(date(2023, 9, 12))
    assertContains(credit.post(f"{url}reconcile/"), "III.13.1.9.3.2.2", status_code=400)
    cycle.move(proposal, "withdraw")
    credit.post("/api/v1/interest-rates/", {"quarter": "2023-04", "percent": "7.5"})
    assertContains(credit.post(f"{url}reconcile/"), "quarter from July 2023", status_code=400)
    credit.post("/api/v1/interest-rates/", {"quarter": "2023-07", "percent": "9.26"})

    # On $7,300: 52 days at 7.5% is $78.00, and then 73 days at 9.26% on $7,378 is $136.64.
    deposit = credit.post(f"{url}reconcile/").data
    assert [line["amount"] for line in deposit["movements"] if line["kind"] == "interest"] == [interest]
    if last == "payment":
        cycle.at(date(2024, 1, 1))
        cycle.sweep()
        deposit = credit.post(f"{url}payments/", {"amount": "7514.64", "day": "2024-01-01"}).data
    assert (deposit["movements"][-1]["kind"], deposit["movements"][-1]["amount"].lstrip("-")) == (last, "7514.64")
    assert deposit["balance"] == "0.00"
    assert credit.post(f"{url}reconcile/").status_code == 409
    pdf = page(world.viewer).get(f"/deposits/{deposit['id']}/statements/{deposit['statements'][0]['id']}/").getvalue()
    assert "214.64" in PdfReader(BytesIO(pdf)).pages[0].extract_text()


def test_a_cleared_project_is_reconciled_once_its_period_starts_and_it_operates(cycle, world):
    proposal = cycle.qualified()
    spend(cycle, proposal, 25_000)
    cycle.at("auction", 1)
    cycle.clear(proposal, 50)
    options = {"actor": world.credit, "deposit": deposit_of(proposal)}
    for day, fault in ((date(2027, 5, 31), "period starts"), (date(2027, 6, 1), "commercial operation")):
        with refused(fault, "III.13.1.9.3.2.1"):
            reconcile(now=eastern_time(day), **options)
    cycle.load(awards=[f"{proposal.entry.code},2027-28,50,,,,2027-06-01"])
    reconcile(now=eastern_time(date(2027, 6, 1)), **options)
    with refused("is reconciled"):
        issue_annual_statement(now=eastern_time(date(2027, 6, 2)), **options)


def test_an_answer_that_loses_the_waiver_is_invoiced(cycle):
    proposal = cycle.pay(cycle.interest(**STUDIED))
    with refused("material change"):
        cycle.move(proposal, "amend", interconnection_status="not_subject", queue_position=None)
    cycle.move(proposal, "amend", interconnection_status="requested")
    assert deposit_of(proposal).open_invoice.amount == 10_000
    with refused("not yet paid"):
        cycle.qualify(cycle.package(fresh(proposal)))


def test_a_withdrawn_project_is_not_asked_for_its_deposit(cycle, world, page):
    proposal, sponsor = cycle.interest(), page(world.seller)
    assert "Pay Invoice QD" in sponsor.get("/").text
    cycle.move(proposal, "withdraw", reason="No site")
    assert "Pay Invoice QD" not in sponsor.get("/").text
    assert "need not be paid" in sponsor.get(proposal.get_absolute_url()).text
