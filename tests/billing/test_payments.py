"""June's invoice of $300,000 is issued on 10 July and due on the 12th. July's is due on 14 August."""

from datetime import date
from decimal import Decimal
from functools import partial

import pytest
from pytest_django.asserts import assertContains

from portal.dates import Month, eastern_time
from portal.errors import Refusal
from portal.workflow.sweeps import run_sweeps
from qualification.assurance.credit import good_standing
from qualification.assurance.models import Account
from qualification.assurance.services import record_wire
from qualification.deposits.services import set_interest_rate
from settlement.billing.models import Adjustment, OpenStatement, Payment, Statement
from settlement.billing.payments import record_payment
from tests.bilaterals.helpers import AUGUST, JULY, refused
from tests.billing.helpers import adjustments, at, issue, pay
from tests.world import JULY_10, JUNE, SECOND, all_at_once


@pytest.fixture
def june(world):
    """7.3% a year is 0.02% a day."""
    set_interest_rate(actor=world.credit, quarter=Month("2023-07"), percent=Decimal("7.3"), now=JULY_10)
    return issue(world, JUNE)


def test_part_payments_and_remittances_through_the_api(world, june, api, time_machine):
    time_machine.move_to(at(7, 14), tick=False)
    staff = api(world.credit)
    for company, amount in (("LOAD", "100000"), ("LOAD", "50000.50"), ("GEN", "200000")):
        payment = {"statement": june[company].pk, "amount": amount, "day": "2023-07-12"}
        assert staff.post("/api/v1/payments/", payment).status_code == 201
    assert api(world.load).get(f"/api/v1/statements/{june['LOAD'].pk}/").data["balance"] == "149999.50"
    unpaid = staff.get("/api/v1/payments/ageing/").data["results"]
    assert [(row["statement"]["participant"], row["age"]) for row in unpaid] == [
        ("LOAD", "1 to 30 days"),
        ("GEN2", "Not yet due"),
    ]
    assert api(world.seller).post("/api/v1/payments/", payment).status_code == 403


@pytest.mark.parametrize(
    ("amount", "day", "why"), [("300000.01", 11, "up to the"), ("-1", 11, "A correction"), ("1", 9, "its issue")]
)
def test_a_payment_that_cannot_be_is_refused(world, june, amount, day, why):
    with refused(why):
        pay(world, june["LOAD"], amount, at(7, day))


def test_a_correction_makes_a_paid_invoice_unpaid_again(world, june):
    unpaid = Statement.objects.invoices().unpaid()
    terms = {"actor": world.credit, "statement": june["LOAD"], "day": date(2023, 7, 11), "now": at(7, 11)}
    record_payment(amount=Decimal(300_000), **terms)
    assert (unpaid.count(), OpenStatement.objects.filter(statement=june["LOAD"]).count()) == (0, 0)
    record_payment(amount=Decimal(-1), **terms)
    assert [invoice.balance for invoice in unpaid] == [1]


def test_two_payments_at_once_do_not_overpay(committed_world):
    invoice = issue(committed_world, JUNE)["LOAD"]
    results = all_at_once(*[partial(pay, committed_world, invoice, "200000")] * 2)
    assert (sum(isinstance(result, Refusal) for result in results), Payment.objects.count()) == (1, 1)


def test_the_ageing_page_records_many_as_paid(world, june, page, time_machine):
    time_machine.move_to(at(9, 11), tick=False)
    client = page(world.settlements)
    assert client.get("/statements/unpaid/").context["grid"].rows[0][1:5] == ["$0.00", "$0.00", "$0.00", "$300,000.00"]
    client.post("/statements/unpaid/", {"statements": [each.pk for each in june.values()], "day": "2023-07-12"})
    assertContains(client.get("/statements/unpaid/"), "Every statement is paid")


def test_a_page_of_unpaid_statements_has_the_totals_of_all(world, june, page, time_machine, monkeypatch):
    monkeypatch.setattr("settlement.billing.views.UNPAID_A_PAGE", 1)
    time_machine.move_to(at(9, 11), tick=False)
    pages = [page(world.settlements).get("/statements/unpaid/", {"page": number}).context for number in (1, 2, 3)]
    assert {item.statement for each in pages for item in each["page"]} == set(june.values())
    assert [(len(each["page"]), each["grid"].rows[0][-1]) for each in pages] == [(1, "$300,000.00")] * 3


def test_the_api_records_many_as_paid_and_each_once(world, june, api, time_machine):
    time_machine.move_to(at(9, 11), tick=False)
    paid = {"statements": [june["LOAD"].pk, june["LOAD"].pk, june["GEN"].pk], "day": "2023-07-12"}
    assert api(world.seller).post("/api/v1/payments/in-full/", paid).status_code == 403
    answers = [api(world.settlements).post("/api/v1/payments/in-full/", paid).data for _ in range(2)]
    assert [sorted(payment["amount"] for payment in made) for made in answers] == [["200000.00", "300000.00"], []]


def test_a_first_late_payment_bears_interest_and_no_charge(world, june):
    """$100,000 for ten days."""
    pay(world, june["LOAD"], "200000", at(7, 12))
    pay(world, june["LOAD"], "100000", at(7, 22))
    july = issue(world, JULY)
    assert (adjustments(july["LOAD"]), july["LOAD"].total, july["ISO"].total) == ([("interest", -200)], -300_200, 200)


@pytest.mark.parametrize(("late", "charge"), [("100000", 2_000), ("1000", 500)])
def test_the_second_in_twelve_months_costs_two_percent_or_500_dollars(world, june, late, charge):
    pay(world, june["LOAD"], on=at(7, 13))
    july = issue(world, JULY)["LOAD"]
    pay(world, july, july.balance - Decimal(late), at(8, 14))
    pay(world, july, late, at(8, 15))
    assert dict(adjustments(issue(world, AUGUST)["LOAD"]))["late_charge"] == -charge


def test_interest_runs_on_and_is_given_back_when_the_payment_turns_out_to_have_been_on_time(world, june):
    """$300,000 for the 29 days to 10 August."""
    july = issue(world, JULY)["LOAD"]
    assert adjustments(july) == [("interest", -1_740)]
    pay(world, july)
    Payment.objects.create(statement=june["LOAD"], amount=300_000, day=date(2023, 7, 12), by=world.credit, at=at(8, 20))
    assert adjustments(issue(world, AUGUST)["LOAD"]) == [("interest", 1_740)]
    assert sum(Statement.objects.values_list("total", flat=True)) == 0


def test_a_default_reaches_the_credit_test_and_paying_cures_it(world, june):
    """The $400,000 posted covers the next invoice of $300,000, and not the unpaid one as well."""
    account, company = Account.objects.get(pk="LOAD"), world.load.organisation
    record_wire(actor=world.credit, account=account, amount=Decimal(400_000), wire_reference="W", now=JULY_10)
    grace_ends = eastern_time(date(2023, 7, 13), 17)
    for moment, required in ((grace_ends, 300_000), (grace_ends + SECOND, 600_000), (at(7, 14), 600_000)):
        run_sweeps(moment)
        assert Account.objects.get(pk="LOAD").required == required
    assert world.credit.notices.filter(subject__contains="Payment default").count() == 1
    assert not good_standing(company, at(7, 14)).passed
    pay(world, june["LOAD"], on=at(7, 14))
    assert good_standing(company, at(7, 14)).passed


def test_interest_that_a_dispute_gave_back_is_not_refunded_again(world, june):
    july = issue(world, JULY)["LOAD"]
    pay(world, july)
    about = {"participant_id": "LOAD", "kind": "dispute", "month": JUNE, "not_before": AUGUST, "created_at": at(8, 11)}
    Adjustment.objects.create(amount=1_000, relieves=july.adjustments.get(), **about)
    Payment.objects.create(statement=june["LOAD"], amount=300_000, day=date(2023, 7, 12), by=world.credit, at=at(8, 20))
    assert adjustments(issue(world, AUGUST)["LOAD"]) == [("dispute", 1_000), ("interest", 740)]
