from datetime import date

import pytest
from django.core.exceptions import PermissionDenied
from pytest_django.asserts import assertContains, assertNotContains

from portal.accounts.models import Organisation
from portal.dates import Month
from qualification.entries.models import Entry
from qualification.offers.capacity import fca_capacity, winter_shares
from qualification.offers.workflow import COMPOSITE_STARTER, SELF_SUPPLY_STARTER
from tests.cycle import KW, D, fresh, refused


def company(code):
    return Organisation.objects.get(pk=code)


def entry_of(capacity):
    return Entry.objects.get(pk=capacity.pk)


def offered(entry):
    return fca_capacity(entry_of(entry))[0]


@pytest.fixture
def alder(cycle):
    """20 MW short in winter."""
    return cycle.existing(100, 80)


def birch(cycle, zone="ct", code="B", kind="generator"):
    """30 MW to spare in winter."""
    return entry_of(cycle.existing(50, 80, unit=f"{code},Birch Station,GEN2,{kind},{zone}"))


def propose(cycle, entry, mw=20, **answers):
    return cycle.submit(COMPOSITE_STARTER, entry, partner=company("GEN2"), mw=D(mw), **answers)


def combine(cycle, summer, winter, mw=20, **answers):
    return cycle.move(propose(cycle, summer, mw, **answers), "confirm", "buyer", winter_entry=winter)


def test_through_the_api_each_party_confirms(cycle, alder, world, api):
    winter, lead, partner = birch(cycle), api(world.seller), api(world.buyer)
    assert partner.post("/api/v1/composite-offers/", {"entry": alder.pk}).status_code == 400
    url = f"/api/v1/composite-offers/{lead.post('/api/v1/composite-offers/', {'entry': alder.pk}).data['id']}/"
    lead.patch(url, {"partner": "GEN2", "mw": "15"})
    assert partner.get(url).status_code == 404
    lead.post(f"{url}moves/", {"move": "submit"})
    assert offered(alder) == 80
    confirm = {"move": "confirm", "answers": {"winter_entry": winter.pk}}
    assert lead.post(f"{url}moves/", confirm).status_code == 403
    assert partner.post(f"{url}moves/", {**confirm, "answers": {"winter_entry": alder.pk}}).status_code == 400
    assert partner.post(f"{url}moves/", confirm).data["state"] == "confirmed"
    assert (offered(alder), offered(winter)) == (95, 50)
    assert partner.get(f"/api/v1/qualified-capacity/{alder.pk}/").status_code == 404


def test_spare_winter_capacity_is_promised_once(cycle, alder):
    winter = birch(cycle)
    combine(cycle, alder, winter, 10)
    with refused("III.13.1.5(a)"):
        combine(cycle, alder, winter, 20 + KW)
    assert combine(cycle, alder, winter, 20).state == "confirmed"


def test_the_weakest_month_counts_and_a_surplus_is_cut_pro_rata(cycle, alder):
    early = combine(cycle, alder, birch(cycle), 30, last_month=Month("2028-04"))
    assert offered(alder) == 80
    whole = combine(cycle, alder, birch(cycle, code="C"), 20)
    shares = winter_shares(entry_of(alder))
    assert (offered(alder), shares[early]["2027-10"], shares[whole]["2027-10"], shares[whole]["2028-05"]) == (
        100,
        12,
        8,
        20,
    )


def test_a_month_must_be_winter_for_both(cycle, alder):
    demand = birch(cycle, kind="active_demand")
    with refused("III.13.1.5(a)"):
        propose(cycle, alder, first_month=Month("2027-09"))
    with refused("December 2027 to March 2028", "III.13.1.5(a)"):
        combine(cycle, alder, demand, first_month=Month("2027-11"), last_month=Month("2028-03"))
    assert combine(cycle, alder, demand, first_month=Month("2027-12"), last_month=Month("2028-03")).state == "confirmed"


@pytest.mark.parametrize(
    ("home", "allowed", "not_allowed", "section"),
    [("ri", "ri", "ct", "(d)"), ("ct", "ri", "me", "(e)"), ("me", "ct", "vt", "(f)"), ("me", "me", "vt", "(f)")],
)
def test_where_the_winter_resource_may_be(cycle, home, allowed, not_allowed, section):
    cycle.constrain(ri="import", me="export", vt="export")
    summer = cycle.existing(100, 80, unit=f"A,Alder Station,GEN,generator,{home}")
    with refused(f"III.13.1.5{section}"):
        combine(cycle, summer, birch(cycle, not_allowed))
    assert combine(cycle, summer, birch(cycle, allowed, "C")).state == "confirmed"


def test_who_cannot_be_the_summer_resource(cycle):
    weak = {"winter_mw": D(40)}
    with refused("III.13.1.5(b)"):
        propose(cycle, cycle.qualified(package={"later_periods": 1}, **weak).entry)
    with refused("III.13.1.5(c)"):
        propose(cycle, cycle.qualified().entry)
    entry = cycle.qualified(**weak).entry
    propose(cycle, entry)
    Entry.objects.filter(pk=entry.pk).update(prorated_mw=KW)
    with refused("III.13.1.5(h)"):
        propose(cycle, entry)


def test_at_the_deadline_offers_are_fixed_and_capacity_is_final(cycle, alder, world):
    winter, new = birch(cycle), cycle.qualified(winter_mw=D(45))
    cycle.at("composite")
    confirmed, unconfirmed = combine(cycle, alder, winter, 5), propose(cycle, alder)
    cycle.sweep()
    assert fresh(alder).fca_mw is None
    cycle.at("composite", 1)
    with refused("16 Oct 2023", "III.13.1.5"):
        cycle.move(unconfirmed, "confirm", "buyer", winter_entry=winter)
    with refused("16 Oct 2023", "III.13.1.5"):
        cycle.move(confirmed, "withdraw", "buyer")
    for _ in range(2):
        cycle.sweep()
    assert (fresh(unconfirmed).state, fresh(alder).fca_mw, fresh(new).entry.fca_mw) == ("lapsed", 85, 45)
    assert "45.000 MW, on an FCM Deposit of $90,000.00" in world.seller.notices.get(subject__contains="final FCA").body


def test_a_late_decision_is_notified_by_staff(cycle, world, api):
    proposal, staff = cycle.package(), api(world.reviewer)
    assertContains(staff.post("/api/v1/final-capacity/notify/", {"period": "2027-28"}), "III.13.1.5.A", status_code=400)
    cycle.at(date(2023, 10, 18))
    cycle.sweep()
    cycle.qualify(proposal)
    assert [staff.post("/api/v1/final-capacity/notify/", {"period": "2027-28"}).data["notified"] for _ in range(2)] == [
        1,
        0,
    ]


@pytest.mark.parametrize(
    ("existing", "added", "mw"), [((100, 106), (10, 0), 6), ((100, 97), (5, 10), 8), ((100, 100), (10, 4), 4)]
)
def test_an_increment_is_matched_with_its_resources_spare_season(cycle, existing, added, mw):
    proposal = cycle.qualified(
        "incremental", existing=cycle.existing(*existing), summer_mw=D(added[0]), winter_mw=D(added[1])
    )
    assert offered(proposal.entry) == mw


def designate(cycle, entry, mw, load="LOAD", zone="ct"):
    return cycle.submit(SELF_SUPPLY_STARTER, entry, partner=company(load), load_zone=zone, mw=D(mw))


def test_self_supply_is_confirmed_by_the_load_and_is_then_binding(cycle, alder, world, page):
    with refused("III.13.1.6.1"):
        designate(cycle, alder, 80 + KW)
    supply = designate(cycle, alder, 80)
    assertContains(page(world.utility).get("/"), "Confirm or decline")
    with pytest.raises(PermissionDenied):
        cycle.move(supply, "confirm")
    cycle.at("fcm_deposit", 1)
    with refused("III.13.1.6"):
        cycle.move(supply, "confirm", "utility")
    cycle.at("fcm_deposit")
    cycle.move(supply, "confirm", "utility")
    with refused("is not possible"):
        cycle.move(supply, "withdraw")


def test_a_load_self_supplies_no_more_than_its_share(cycle, alder, world, page):
    world.load_tables(replace=True, peak_loads=["LOAD,ROP,2023-06,2024-05,60", "GEN,ROP,2023-06,2024-05,940"])
    cycle.at(date(2023, 10, 2))
    cycle.move(designate(cycle, alder, 50), "confirm", "utility")
    over = designate(cycle, alder, 10 + KW)
    with refused("60.000 MW", "III.13.1.6.1"):
        cycle.move(over, "confirm", "utility")
    assertNotContains(page(world.seller).get(over.get_absolute_url()), "60.000")
    assert cycle.move(designate(cycle, alder, 10), "confirm", "utility").state == "confirmed"
    assert designate(cycle, alder, 5, load="GEN").state == "confirmed"


@pytest.mark.parametrize(
    ("zones", "load_zone", "zone"), [({"ri": "import"}, "ri", "RI"), ({"ct": "export"}, "nh", "CT")]
)
def test_self_supply_crosses_a_constraint_only_on_transfer_rights(cycle, alder, world, zones, load_zone, zone):
    world.load_tables(
        zones=["2023-24,ROP,rest_of_pool,2,1000", f"2023-24,{zone},{next(iter(zones.values()))},2,0"],
        transfer_rights=[f"LOAD,{zone},2023-06,2024-05,10,yes"],
    )
    cycle.constrain(**zones)
    cycle.at(date(2023, 10, 2))
    with refused("III.13.1.6.2"):
        cycle.move(designate(cycle, alder, 10 + KW, zone=load_zone), "confirm", "utility")
    assert cycle.move(designate(cycle, alder, 10, zone=load_zone), "confirm", "utility").state == "confirmed"


def test_demand_is_not_designated(cycle):
    with refused("III.13.1.6"):
        designate(cycle, cycle.existing(unit="E,Elm Savings,GEN,on_peak_demand,ct"), 1)


@pytest.mark.parametrize("change", [{"prorated_mw": D(1)}, {"later_periods": 6}])
def test_a_composite_offer_is_void_once_a_resource_is_unfit(cycle, alder, world, change):
    composite = combine(cycle, alder, birch(cycle))
    Entry.objects.filter(pk=alder.pk).update(**change)
    assert offered(alder) == 80 - change.get("prorated_mw", 0)
    cycle.at(date(2023, 10, 2))
    cycle.sweep()
    assert (fresh(composite).state, world.buyer.notices.filter(subject__contains="Void").count()) == ("lapsed", 1)


def test_promised_winter_capacity_cannot_back_a_later_increase(cycle, alder):
    winter = birch(cycle)
    combine(cycle, alder, winter, 20)
    Entry.objects.filter(pk=winter.pk).update(summer_mw=D(80))
    assert (offered(alder), offered(winter)) == (100, 60)


def test_capacity_is_not_both_self_supplied_and_bid_to_leave(cycle, alder):
    cycle.at(date(2023, 6, 5))
    supply = designate(cycle, alder, 60)
    with refused("III.13.1.6"):
        cycle.bid(alder, "static", (8, "40.001"))
    cycle.bid(alder, "static", (8, 40))
    with refused("III.13.1.6.1"):
        designate(cycle, alder, KW)
    Entry.objects.filter(pk=alder.pk).update(summer_mw=100 - KW)
    with refused("no longer has", "III.13.1.6.1"):
        cycle.move(supply, "confirm", "utility")
