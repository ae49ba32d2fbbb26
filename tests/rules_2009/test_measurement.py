from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from pytest_django.asserts import assertContains, assertNotContains

from portal import clock
from portal.dates import Month
from portal.errors import Refusal
from portal.tables.faults import BadInput
from portal.web.registry import todos_for
from portal.workflow.documents import attach_document
from portal.workflow.services import edit_record, make_move
from settlement.inputs.models import DemandValue
from settlement.measurement.services import start_measurement
from settlement.measurement.workflow import MEASUREMENTS
from settlement.runs.readiness import readiness
from tests.billing.helpers import at, file_of
from tests.rules_2009.helpers import demand

JUNE = Month("2011-06")
FLEET = demand(cso=1, ON="on_peak_demand", CP="critical_peak_demand", RT="active_demand")
CRITICAL = {"critical_hours": ["2011-06-14T14:00", "2011-06-14T15:00"]}


def move(report, name, actor, **options):
    return make_move(MEASUREMENTS, report, name, actor=actor, now=clock.now(), **options)


def draft(world, resource, basis, month=JUNE, file="", **answers):
    acting = {"actor": world.seller, "now": clock.now()}
    report = start_measurement(resource=resource, month=Month(month), basis=basis, **acting)
    if kinds := report.sections()[0].documents:
        attach_document(MEASUREMENTS, report, kind=kinds[0], file=file_of(file or "An audit"), **acting)
    return edit_record(MEASUREMENTS, report, {"method": "By our plan", **answers}, **acting)


def accepted(world, *about, **answers):
    return move(move(draft(world, *about, **answers), "submit", world.seller), "accept", world.settlements)


def held():
    return {row.month: str(row.reduction_mw) for row in DemandValue.objects.order_by("month")}


def test_a_report_counts_only_once_staff_accept_it(world, load_2009, api):
    load_2009(**FLEET)
    company, staff = api(world.seller), api(world.settlements)
    started = company.post("/api/v1/measurement-reports/", {"resource": "ON", "month": "2011-06", "basis": "total"})
    url = f"/api/v1/measurement-reports/{started.data['id']}/"
    assert staff.get(url).status_code == 404
    # June 2011 has 22 working days, so 88 hours.
    company.patch(url, {"reduction_kwh": 44_000, "method": "By our plan"})
    assert company.post(f"{url}moves/", {"move": "submit"}).data["state"] == "submitted"
    assert company.post(f"{url}moves/", {"move": "accept"}).status_code == 403
    assert any("have not been accepted" in gap.text for gap in readiness(JUNE, clock.now()))
    assert world.run(JUNE).lines.get(resource="ON", item="demand_penalty").amount == -5000

    assert staff.post(f"{url}moves/", {"move": "accept"}).data["accepted_mw"] == "0.500"
    line = world.run(JUNE).lines.get(resource="ON", item="demand_penalty")
    assert line.amount == -2500
    assert f"Measurement report {started.data['id']}" in line.inputs[0]["label"]


def test_hourly_meter_data_are_averaged_over_the_peak_hours_and_shown_before_submitting(world, load_2009, page):
    load_2009(**FLEET, **CRITICAL)
    file = "hour_start,reduction_mw,customer_load_mw\n6/14/2011 14:00,3,1\n6/14/2011 16:00,99,1"
    report = draft(world, "CP", "hourly", file=file)
    shown = page(world.seller).get(report.get_absolute_url())
    for text in ("1.500 MW, from 3,000 kWh over 2 critical peak hours", "The file lacks 1 critical peak hour"):
        assertContains(shown, text)
    move(report, "submit", world.seller)
    move(report, "request_information", world.settlements, reason="An hour is missing")
    assertNotContains(page(world.settlements).get(report.get_absolute_url()), "1.500")
    move(move(report, "resubmit", world.seller), "accept", world.settlements)
    assert DemandValue.objects.values_list("reduction_mw", "net_supply_mw").get() == (Decimal("1.5"), Decimal(1))


def test_an_audit_fills_the_peak_months_of_its_life_and_yields_to_firmer_values(world, load_2009):
    load_2009(**FLEET)
    accepted(world, "RT", "estimate", "2011-08", reduction_mw=Decimal(3))
    accepted(world, "RT", "audit", audited_on=date(2010, 12, 9), reduction_mw=Decimal(2))
    assert held() == {"2011-06": "2.000", "2011-07": "2.000", "2011-08": "3.000"}
    accepted(world, "RT", "audit", "2011-10", audited_on=date(2011, 9, 9), reduction_mw=Decimal(4))
    accepted(world, "RT", "audit", audited_on=date(2011, 5, 9), reduction_mw=Decimal(5))
    assert held() == {
        "2011-06": "5.000",
        "2011-07": "5.000",
        "2011-08": "3.000",
        "2011-12": "4.000",
        "2012-01": "4.000",
    }


@pytest.mark.parametrize(
    ("about", "answers", "cause"),
    [
        (("X", "total"), {}, "your company leads no demand resource 'X'"),
        (("RT", "total"), {}, "measured by its dispatch"),
        (("ON", "audit"), {}, "must be measured in every peak month"),
        (("ON", "total", "2011-09"), {}, "takes its season's average"),
        (("ON", "total"), {}, "still needs: Reduction or output"),
        (("CP", "total", "2011-07"), {"reduction_kwh": 9}, "No critical peak hour is recorded in July 2011"),
        (
            ("CP", "hourly"),
            {"file": "hour_start,reduction_mw\n2011-06-14 14:00,lots"},
            "figures.csv, row 2, column reduction_mw",
        ),
        (
            ("CP", "hourly"),
            {"file": "hour_start,reduction_mw\n2011-07-14 14:00,1"},
            "has none of the 2 critical peak hours",
        ),
        (("RT", "audit"), {"audited_on": date(2010, 5, 31), "reduction_mw": 1}, "covers only the twelve months after"),
        (("RT", "estimate"), {"reduction_mw": 1, "net_supply_mw": 2}, "is more than the whole 1.000 MW"),
    ],
)
def test_a_report_that_breaks_a_rule_is_refused_with_the_reason(world, load_2009, about, answers, cause):
    load_2009(**FLEET, **CRITICAL)
    with pytest.raises(Refusal, match=cause):
        move(draft(world, *about, **answers), "submit", world.seller)


def test_only_the_leads_maintainer_reports_and_one_report_at_a_time(world, load_2009):
    load_2009(**FLEET)
    for actor, refusal in ((world.buyer, Refusal), (world.viewer, PermissionDenied)):
        with pytest.raises(refusal):
            start_measurement(actor=actor, resource="ON", month=JUNE, basis="total", now=clock.now())
    move(draft(world, "ON", "total", reduction_kwh=1), "submit", world.seller)
    with pytest.raises(Refusal, match="is still open"):
        move(draft(world, "ON", "total", reduction_kwh=2), "submit", world.seller)


def test_a_report_is_due_after_its_month_and_refused_once_the_month_closes(world, load_2009, time_machine):
    load_2009(**FLEET)
    time_machine.move_to(at(6, 30, 2011))
    report = draft(world, "CP", "estimate", reduction_mw=1)
    with pytest.raises(Refusal, match="June 2011 has not ended"):
        move(report, "submit", world.seller)
    [todo] = [todo for todo in todos_for(world.seller, at(7, 1, 2011)) if "measurement report" in todo.detail]
    # The second Business Day comes after a weekend and Independence Day.
    assert (todo.title, todo.due.date()) == ("Demand ON in June 2011", date(2011, 7, 5))
    world.issue(world.run(JUNE), now=at(7, 11, 2011), acknowledge_warnings=True)
    time_machine.move_to(at(6, 30, 2012))
    with pytest.raises(Refusal, match="closed to corrections"):
        move(report, "submit", world.seller)


def test_a_load_neither_alters_nor_removes_an_accepted_value(world, load_2009):
    load_2009(**FLEET)
    accepted(world, "RT", "estimate", reduction_mw=Decimal(3))
    with pytest.raises(BadInput, match="which the portal accepted"):
        load_2009(**FLEET, demand_values=["2011-06,RT,9"])
    load_2009(replace=True, **FLEET, demand_values=[])
    assert held() == {"2011-06": "3.000"}


def test_a_report_that_settlement_would_pass_over_is_refused(world, load_2009):
    load_2009(**FLEET, dispatch=["2011-06-20T14:00,RT,1,0"])
    for cause, basis, month, answers in (
        ("was dispatched in June 2011", "estimate", JUNE, {}),
        ("would count in no month", "audit", "2011-07", {"audited_on": date(2011, 6, 19)}),
    ):
        with pytest.raises(Refusal, match=cause):
            accepted(world, "RT", basis, month, reduction_mw=1, **answers)


def test_a_report_says_what_audit_it_ends_and_a_replaced_one_says_so(world, load_2009, page):
    load_2009(**FLEET)
    accepted(world, "RT", "audit", audited_on=date(2010, 12, 9), reduction_mw=Decimal(2))
    first = draft(world, "RT", "estimate", "2011-07", reduction_mw=1)
    assertContains(
        page(world.seller).get(first.get_absolute_url()), "ends the audit that stands for August 2011, December 2011"
    )
    move(move(first, "submit", world.seller), "accept", world.settlements)
    accepted(world, "RT", "estimate", "2011-07", reduction_mw=3)
    assertContains(page(world.seller).get(first.get_absolute_url()), "A later report has replaced it")


def test_an_audit_fills_only_the_months_that_the_company_leads(world, load_2009):
    load_2009(**FLEET, lead_changes=["2011-07-01,RT,GEN,GEN2"])
    accepted(world, "RT", "audit", audited_on=date(2011, 5, 9), reduction_mw=Decimal(2))
    assert held() == {"2011-06": "2.000"}


def test_an_audit_fills_the_next_summer_although_the_lead_changes_after_it(world, load_2009):
    load_2009(
        periods=[*FLEET["periods"], "2012-13,2009,10,20000,1,1,,,15000"],
        zones=["2011-12,ROP,rest_of_pool,5,1000", "2012-13,ROP,rest_of_pool,5,1000"],
        resources=[*FLEET["resources"], "2012-13,RT,Demand RT,GEN2,ROP,active_demand,20,20"],
        obligations=FLEET["obligations"],
        lead_changes=["2013-02-01,RT,GEN,GEN2"],
    )
    accepted(world, "RT", "audit", "2011-12", audited_on=date(2011, 11, 9), reduction_mw=Decimal(2))
    assert set(held()) == {"2011-12", "2012-01", "2012-06", "2012-07", "2012-08"}
