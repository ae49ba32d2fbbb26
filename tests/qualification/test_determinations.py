from datetime import date, timedelta

import pytest
from pytest_django.asserts import assertContains, assertNotContains

from portal import clock
from portal.accounts.models import ISO
from qualification.existing.models import ExistingCapacity
from qualification.proposals.renewables import renewable_cap
from qualification.proposals.services import carry_over
from tests.cycle import KW, D, fresh, letter_of, pairs, refused
from tests.world import CLOSE, MAY

RENEWABLE = {"renewable_revenue": "A state contract", "renewable_standard": "Class I"}


def test_the_queue_ages_and_is_assigned(cycle, world, api, page):
    proposal = cycle.interest()
    world.add_person("colleague", ISO, "reviewer")
    cycle.at(MAY + timedelta(days=3))
    staff, url = api(world.reviewer), f"/api/v1/proposals/{proposal.pk}/assign/"
    assert [item["days_waiting"] for item in staff.get("/api/v1/review-queue/").data["results"]] == [3]
    assert staff.post(url, {"assignee": world.seller.pk}).status_code == 400
    assert api(world.seller).post(url, {"assignee": world.reviewer.pk}).status_code == 403
    staff.post(url, {"assignee": world.colleague.pk})
    assertContains(page(world.colleague).get("/queue/?assigned=me"), "Quillwort")
    assertNotContains(page(world.reviewer).get("/queue/?assigned=me"), "Quillwort")
    assertNotContains(page(world.reviewer).get("/"), "Review the Show of Interest")


def test_qualifying_waits_for_the_deposit_the_finding_and_the_monitor(cycle):
    proposal = cycle.package(cycle.interest(), wants_low_offer=True, offer_floor=D(3))
    with pytest.raises(Exception, match=r"III.13.1.1.2.8\(f\).*III.13.1.1.2.3.*III.13.1.9.3"):
        cycle.move(proposal, "qualify", "reviewer")
    cycle.pay(proposal)
    with refused("III.13.1.1.2.2.3(a)"):
        cycle.move(proposal, "review_offer", "monitor", monitor_floor=D("14.001"), monitor_explanation="Too high")
    cycle.move(proposal, "review_offer", "monitor", monitor_floor=D(14), monitor_explanation="Subsidy <excluded>")
    letter = letter_of(cycle.qualify(proposal))
    for text in ("Qualified (III.13.1.1.2.8)", "Summer Qualified Capacity 50.000 MW", "$14.000", "Subsidy <excluded>"):
        assert text in letter


def test_a_change_sends_the_offer_back_to_the_monitor(cycle):
    proposal = cycle.package(wants_low_offer=True, offer_floor=D(3))
    cycle.move(proposal, "review_offer", "monitor", monitor_floor=D(3), monitor_explanation="Supported")
    cycle.move(proposal, "amend", summer_mw=D(20))
    with refused("III.13.1.1.2.8(f)"):
        cycle.qualify(fresh(proposal))


def test_a_demand_project_qualifies_with_eight_percent_for_losses(cycle):
    proposal = cycle.qualified("on_peak_demand", {"first_target_percent": D(10), "second_target_percent": D(30)})
    assert (proposal.entry.summer_mw, proposal.entry.type) == (54, "energy_efficiency")
    assert "Pipeline analysis" in letter_of(proposal)


def test_a_rejection_is_final_and_the_sponsor_reads_why(cycle, world, page):
    proposal = cycle.move(cycle.package(), "reject", "reviewer", reason="The <b>lease</b> has lapsed")
    assertContains(page(world.viewer).get(proposal.get_absolute_url()), "The &lt;b&gt;lease&lt;/b&gt; has lapsed")
    assert "The <b>lease</b> has lapsed" in letter_of(proposal)
    with refused("is not possible"):
        cycle.move(proposal, "qualify", "reviewer")


@pytest.fixture
def rivals(cycle):
    """Three projects of 50 MW, sent in the reverse of their order in the queue."""
    made = [
        cycle.package(cycle.pay(cycle.interest(name=name, who=who, queue_position=position)), who)
        for name, who, position in (
            ("Third", "seller", 903),
            ("Second", "outsider", 902),
            ("Rival Works", "buyer", 901),
        )
    ]
    cycle.at(CLOSE, 1)
    return made[::-1]


def overlap(cycle, *proposals, room=80):
    for proposal in proposals:
        cycle.move(
            proposal, "record_finding", "reviewer", deliverable_mw=D(50), overlap="Keene Road", overlap_mw=D(room)
        )


def test_overlaps_are_settled_by_queue_position(cycle, rivals, world, page, api):
    first, second, third = rivals
    overlap(cycle, second, third)
    with refused("Rival Works is earlier in the queue", "III.13.1.1.2.3(f)"):
        cycle.move(second, "qualify", "reviewer")
    overlap(cycle, first)
    with refused("30.000 MW", "III.13.1.1.2.3(f)"):
        cycle.move(second, "qualify", "reviewer")
    with refused("III.13.1.1.2.3(f)"):
        cycle.move(
            second, "qualify_in_part", "reviewer", "Overlap", accepted_summer_mw=30 + KW, accepted_winter_mw=D(30)
        )
    with refused("III.13.1.1.2.3(f)"):
        cycle.move(first, "qualify_on_condition", "reviewer", "No need")
    assertNotContains(page(world.seller).get(third.get_absolute_url()), "Keene Road")
    assertNotContains(api(world.seller).get(f"/api/v1/proposals/{third.pk}/"), "Keene Road")

    second = cycle.move(
        second, "qualify_in_part", "reviewer", "Overlap", accepted_summer_mw=D(30), accepted_winter_mw=D(30)
    )
    third = cycle.move(third, "qualify_on_condition", "reviewer", "No room")
    first = cycle.move(first, "qualify", "reviewer")
    assert [(p.entry.state, p.entry.summer_mw) for p in (first, second, third)] == [
        ("qualified", 50),
        ("qualified", 30),
        ("conditional", 50),
    ]
    assert "priority 901, 902" in letter_of(third)
    assert "on condition 903" in letter_of(first)
    assertNotContains(page(world.seller).get(third.get_absolute_url()), "Rival Works")
    assert "Rival Works" not in letter_of(third)


def test_a_withdrawal_frees_its_room(cycle, rivals):
    first, second, _ = rivals
    overlap(cycle, first, second, room=50)
    cycle.move(first, "withdraw", "buyer")
    assert cycle.move(second, "qualify", "reviewer").entry.summer_mw == 50


def test_no_project_is_conditional_on_a_repowering(cycle):
    ahead = cycle.interest("repowering", existing=cycle.existing(), queue_position=1)
    behind = cycle.package()
    cycle.at(CLOSE, 1)
    overlap(cycle, ahead, behind, room=50)
    with refused("takes part as new", "III.13.1.1.2.3(f)"):
        cycle.move(behind, "qualify_on_condition", "reviewer", "No room")


def test_an_import_has_seven_days_to_lower_its_prices(cycle):
    proposal = cycle.package(
        cycle.pay(cycle.interest("import")), wants_low_offer=True, offer_pairs=pairs((9, 50), (7, 30), (6, 10))
    )
    cycle.move(proposal, "review_offer", "monitor", monitor_floor=D(8), monitor_explanation="Costs support $8")
    proposal = cycle.qualify(proposal)
    assert proposal.determined_pairs == [["9.000", "50.000"], ["8.000", "30.000"]]
    with refused("III.13.1.3.5.7"):
        cycle.move(proposal, "revise_offer", offer_pairs=pairs(("5.499", 30)))
    cycle.at(date(2023, 5, 17))
    cycle.move(proposal, "revise_offer", offer_pairs=pairs(("5.5", 30)))
    cycle.at(proposal.revise_by, 1)
    with refused("17 May 2023, 17:00 ET", "III.13.1.3.5.7"):
        cycle.move(proposal, "revise_offer", offer_pairs=[])


def test_a_renewable_election_has_limits_and_ends_a_multi_year_election(cycle):
    proposal = cycle.qualified("intermittent", {"later_periods": 6})
    with refused("III.13.1.1.2.9"):
        cycle.move(proposal, "elect_renewable", renewable_mw=50 + KW, **RENEWABLE)
    cycle.at("renewable")
    for move, answers, later_periods in (
        ("elect_renewable", {"renewable_mw": D(50), **RENEWABLE}, 0),
        ("cancel_renewable", {}, 6),
    ):
        assert fresh(cycle.move(proposal, move, **answers)).entry.later_periods == later_periods
    cycle.at("renewable", 1)
    with refused("6 Oct 2023", "III.13.1.1.2.9"):
        cycle.move(proposal, "elect_renewable", renewable_mw=D(50), **RENEWABLE)


@pytest.mark.parametrize(("used", "shares"), [(450, [100, 50]), (500, [D("66.666"), D("33.333")])])
def test_elections_above_the_cap_are_prorated(cycle, used, shares):
    awards = ["W,2024-25,999,0,999", "W,2025-26,400,0,400", f"W,2026-27,400,0,{used - 400}"]
    cycle.load(fleet=["W,Wren Wind,GEN2,intermittent,me"], awards=awards)
    assert renewable_cap(cycle.period) == 600 - used
    proposals = [cycle.qualified("intermittent", summer_mw=D(mw)) for mw in (100, 50)]
    for proposal in proposals:
        cycle.move(proposal, "elect_renewable", renewable_mw=proposal.summer_mw, **RENEWABLE)
    cycle.at("fcm_deposit", 1)
    cycle.sweep()
    assert [fresh(proposal).entry.fca_mw for proposal in proposals] == shares


def test_200_qualified_and_150_cleared_leaves_150_existing_and_50_new(cycle, world, api):
    proposal = cycle.qualified(package={"is_rationable": True}, summer_mw=D(200), winter_mw=D(200))
    with refused("must wait until"):
        cycle.clear(proposal, 150)
    cycle.at("auction", 1)
    with refused("III.13.1.1.2.5"):
        cycle.clear(proposal, 200 + KW)
    cycle.clear(proposal, 150)
    cycle.next_period()
    cycle.load(ratings=[f"{proposal.entry.code},summer,2023-08-01,200"])  # a test run, before commercial operation
    cycle.compute()
    existing = ExistingCapacity.objects.get()

    url = f"/api/v1/proposals/{proposal.pk}/carry-over/"
    assert [api(world.seller).post(url, {"period": "2028-29"}).status_code for _ in range(2)] == [201, 409]
    rest = proposal.project.proposals.get(period="2028-29")
    assert (existing.summer_mw, existing.winter_mw, rest.summer_mw, rest.winter_mw) == (150, 150, 50, 50)
    assert not {"site", "permits"} & {section.slug for section in rest.sections()}

    cycle.at("show_of_interest")
    sponsor, url = api(world.seller), f"/api/v1/proposals/{rest.pk}/"
    sponsor.patch(url, {"summer_mw": "50.001"})
    with refused("III.13.1.1.2.5.4"):
        cycle.move(rest, "submit")
    sponsor.patch(url, {"summer_mw": "50"})
    rest = cycle.qualify(cycle.package(cycle.move(rest, "submit")))
    assert (rest.entry.code, rest.entry.summer_mw, rest.project.deposits.get().invoices.count()) == (
        existing.code,
        50,
        1,
    )


def test_a_withdrawn_project_is_carried_over_with_its_documents(cycle, world):
    proposal = cycle.interest()
    with refused("after 2027-28"):
        carry_over(actor=world.seller, proposal=proposal, period=cycle.period, now=clock.now())
    cycle.next_period()
    with refused("must end first", "III.13.1.1.1.1(c)"):
        carry_over(actor=world.seller, proposal=proposal, period=cycle.period, now=clock.now())
    cycle.move(proposal, "withdraw")
    draft = carry_over(actor=world.seller, proposal=proposal, period=cycle.period, now=clock.now())
    assert (draft.address, draft.documents.get(kind="site_control").file.read()) == (
        "1 Marsh Road",
        b"%PDF the signed site_control",
    )


def test_an_edit_that_is_not_yet_sent_moves_nobody_in_the_queue(cycle, rivals, world, api):
    first, second, _ = rivals
    overlap(cycle, first, second, room=50)
    cycle.move(second, "request_information", "reviewer", reason="More")
    assert api(world.outsider).patch(f"/api/v1/proposals/{second.pk}/", {"queue_position": 1}).status_code == 200
    assert cycle.move(first, "qualify", "reviewer").entry.summer_mw == 50


def test_winter_capacity_is_held_to_its_finding(cycle):
    proposal = cycle.package()
    cycle.move(proposal, "record_finding", "reviewer", deliverable_mw=D(50), deliverable_winter_mw=50 - KW)
    with refused("III.13.1.1.2.3(b)"):
        cycle.move(proposal, "qualify", "reviewer")
    cycle.move(proposal, "record_finding", "reviewer", deliverable_winter_mw=D(50))
    assert cycle.move(proposal, "qualify", "reviewer").entry.winter_mw == 50


def test_a_late_determination_leaves_time_to_elect_and_a_refusal_gives_the_cap_back(cycle):
    wind, plant = cycle.qualified("intermittent", summer_mw=D(600)), cycle.package()
    cycle.move(wind, "elect_renewable", renewable_mw=D(600), **RENEWABLE)
    cycle.at(date(2023, 10, 10))
    plant = cycle.qualify(plant)
    cycle.at(date(2023, 10, 17))
    cycle.move(plant, "elect_renewable", renewable_mw=D(25), **RENEWABLE)
    assert [fresh(proposal).entry.prorated_mw for proposal in (wind, plant)] == [24, 1]
    cycle.move(plant, "refuse_renewable", "reviewer", reason="A battery is not renewable")
    assert [fresh(proposal).entry.prorated_mw for proposal in (wind, plant)] == [0, 0]


def test_a_result_fits_the_offer_reaches_periods_already_notified_and_can_be_corrected(cycle):
    proposal = cycle.qualified()
    cycle.at("auction", 1)
    cycle.next_period()
    cycle.existing()
    with refused("III.13.1.1.2.2.3(b)"):
        cycle.clear(proposal, 50 - KW)
    for move, mw in (("record_result", 50), ("correct_result", 0)):
        cycle.clear(proposal, mw, move)
        later = ExistingCapacity.objects.get(code=proposal.entry.code)
        assert (later.state, later.summer_mw) == ("qualified", mw)


@pytest.mark.parametrize(
    ("measure", "kind"), [("energy_efficiency", "energy_efficiency"), ("load_management", "on_peak_demand")]
)
def test_an_efficiency_project_gets_the_type_that_is_not_scored_off_peak(cycle, measure, kind):
    assert cycle.qualified(kind="on_peak_demand", measure=measure).entry.type == kind
