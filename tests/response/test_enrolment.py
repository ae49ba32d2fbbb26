from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied

from portal.dates import Month
from portal.errors import Refusal
from settlement.load_response.enrolling import end_enrolment
from settlement.load_response.terms import set_terms
from tests.response.provider import Provider
from tests.world import MAY


def test_a_program_enrols_two_customers_that_reach_100_kw_together(world, provider, api):
    company, staff = api(world.seller), api(world.reviewer)
    url = f"/api/v1/enrolments/{company.post('/api/v1/enrolments/', {'programme': 'two_hour'}).data['id']}/"
    answers = {
        "name": "Shops",
        "load_zone": "vt",
        "first_day": "2023-05-01",
        "maximum_load_mw": "0.4",
        "is_market_participant": True,
        "is_generating_asset": False,
        "has_interval_meters": True,
        "has_communication_system": True,
        "customers": [{"name": "East", "account": "a-1", "kw": 60}, {"name": "West", "account": "a-2", "kw": 40}],
    }
    assert company.patch(url, answers, format="json").status_code == 200
    assert company.post(f"{url}moves/", {"move": "submit"}).data["state"] == "submitted"
    assert company.post(f"{url}moves/", {"move": "approve"}).status_code == 403
    decision = {"move": "approve", "answers": {"block": 3, "is_market_participant": False}}
    asset = company.get(
        f"/api/v1/response-assets/{staff.post(f'{url}moves/', decision, format='json').data['asset']}/"
    ).data
    assert [asset[name] for name in ("mw", "block", "first_day", "non_participant")] == ["0.100", 3, "2023-05-10", True]


TWICE = [{"name": "East", "account": "A-1", "kw": 60}, {"name": "West", "account": "a 1", "kw": 60}]
COSTLY = [{"name": "East", "account": "1", "kw": 200, "installation_cost": Decimal(900)}]


@pytest.mark.parametrize(
    ("answers", "cause"),
    [
        ({"kw": 99}, "0.099 MW, and must reach 0.100 MW"),
        ({"is_generating_asset": True}, "generating asset cannot take part"),
        ({"has_communication_system": False}, "needs an Internet-based Communication System"),
        ({"has_interval_meters": False}, "needs a Measurement and Verification Plan"),
        ({"maximum_load_mw": Decimal("0.5")}, "cannot reduce by more than"),
        ({"customers": TWICE}, "Account A1 is listed twice"),
        ({"customers": COSTLY}, "attach its invoice"),
        ({"capacity_resource": "A"}, "leads no active demand resource 'A'"),
        ({"load_zone": ""}, "still needs: Load Zone"),
    ],
)
def test_an_enrolment_that_breaks_a_rule_is_refused_with_the_reason(provider, answers, cause):
    with pytest.raises(Refusal, match=cause):
        provider.enrol(**answers)


def test_a_customer_is_in_one_programme_at_a_time_and_only_staff_learn_of_anothers(world, provider):
    first = provider.enrol()
    with pytest.raises(Refusal, match="Already in an asset of yours: The mill"):
        provider.enrol("price")
    rival = Provider(world, world.buyer)
    submitted = rival.move(rival.draft("price"), "submit")
    with pytest.raises(Refusal, match="another provider's"):
        rival.approve(submitted)

    with pytest.raises(PermissionDenied):
        end_enrolment(actor=world.buyer, asset=first, last_day=date(2023, 5, 31), now=MAY)
    with pytest.raises(Refusal, match="Give a day from 10 May 2023"):
        end_enrolment(actor=world.seller, asset=first, last_day=date(2023, 5, 9), now=MAY)
    end_enrolment(actor=world.seller, asset=first, last_day=date(2023, 5, 31), now=MAY)
    assert provider.enrol("price", first_day=date(2023, 6, 1)).programme == "price"


def test_the_programmes_dates_and_rates_are_settings(world, provider, api):
    staff = api(world.settlements)
    staff.post("/api/v1/response-terms/", {"month": "2023-04", "two_hour_floor": "375"}, format="json")
    ended = staff.post("/api/v1/response-terms/", {"month": "2023-05", "last_day": "2023-05-09"}, format="json").data
    assert (ended["two_hour_floor"], ended["thirty_minute_floor"]) == ("375.00", "500.00")
    with pytest.raises(Refusal, match="does not run on 10 May 2023"):
        provider.enrol()
    with pytest.raises(PermissionDenied):
        set_terms(actor=world.reviewer, month=Month("2023-05"), now=MAY)
