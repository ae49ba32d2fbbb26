"""Each rule of a Show of Interest and a package, on both sides of its limit."""

from datetime import date, timedelta

import pytest

from portal.workflow.selectors import tasks_of
from qualification.proposals.kinds import Kind
from qualification.proposals.models import Proposal
from qualification.proposals.sections import PACKAGE
from tests.cycle import END, KW, START, USUAL, D, fresh, pairs, refused
from tests.world import CLOSE, MAY

DAY = timedelta(days=1)
UPGRADE = {"interface": "elective_upgrade", "upgrade_in_service": False, "upgrade_request_mw": D(50)}


def lamps(summer, winter=50):
    estimate = {"name": "Lamps", "by": "complete", "summer_mw": D(summer), "winter_mw": D(winter)}
    return {"summer_mw": D(summer), "winter_mw": D(winter), "estimates": [estimate]}


@pytest.mark.parametrize(
    ("kind", "allowed", "not_allowed", "section"),
    [
        ("generator", {"summer_mw": D("0.1")}, {"summer_mw": D("0.099")}, "(III.13.1)"),
        ("generator", {}, {"site_control_until": END - DAY}, "III.13.1.1.2.2.1"),
        ("generator", {}, {"commercial_operation_on": START + DAY}, "III.13.1.1.2.2.2(h)"),
        ("generator", {"economic_minimum_mw": D(50)}, {"economic_minimum_mw": 50 + KW}, "III.13.1.1.2.1(a)"),
        ("generator", {}, {"was_capacity_resource": True}, "III.13.1.1.1"),
        (
            "generator",
            {"queue_position": None, "interconnection_status": "not_subject"},
            {"queue_position": None},
            "III.13.1.1.2.1",
        ),
        ("import", UPGRADE, {**UPGRADE, "upgrade_request_mw": 50 - KW}, "III.13.1.3"),
        ("active_demand", {}, {"retail_rules_allow": False}, "(III.13.1.4)"),
        ("active_demand", {}, {"commercial_operation_on": START + DAY}, "III.13.1.4.1.1.2.5"),
        ("active_demand", {}, {"winter_mw": 50 + KW}, "III.13.1.4.1.1.1"),
        ("active_demand", {"largest_site_mw": D(50)}, {"largest_site_mw": 50 + KW}, "III.13.1.4.1.1.1"),
        ("on_peak_demand", {}, {"first_in_service_on": date(2023, 6, 8)}, "(III.13.1.4.1)"),
        ("seasonal_peak_demand", {}, {"measure_life_ends_on": START - DAY}, "III.13.1.4.2"),
    ],
)
def test_a_show_of_interest(cycle, kind, allowed, not_allowed, section):
    with refused(section):
        cycle.interest(kind, **not_allowed)
    assert cycle.interest(kind, **allowed).state == "interest_submitted"


def _rows(name, **cells):
    return {name: [{**USUAL[name][0], **cells}]}


LOW = {"wants_low_offer": True}


@pytest.mark.parametrize(
    ("kind", "allowed", "not_allowed", "section"),
    [
        ("generator", {}, _rows("permits", approved_on=START - DAY), "III.13.1.1.2.2.2"),
        ("generator", {}, _rows("components", tested_on=START + DAY), "III.13.1.1.2.2.2"),
        ("generator", {}, {"financing_on": START + DAY}, "III.13.1.1.2.2.2"),
        ("generator", {}, {"commissioning_on": START + DAY}, "III.13.1.1.2.2.2"),
        ("generator", {"later_periods": 6}, {"later_periods": 7}, "III.13.1.1.2.2.4"),
        ("generator", {**LOW, "offer_floor": D("13.999")}, {**LOW, "offer_floor": D(14)}, "III.13.1.1.2.2.3(a)"),
        (
            "generator",
            {"is_rationable": True, "rationing_mw": D(10)},
            {"is_rationable": True, "rationing_mw": 10 - KW},
            "2.2.3(b)",
        ),
        (
            "generator",
            {"is_rationable": True, "rationing_mw": D(50)},
            {"is_rationable": True, "rationing_mw": 50 + KW},
            "2.2.3(b)",
        ),
        ("generator", {}, {"rationing_mw": D(10)}, "III.13.1.1.2.2.3(b)"),
        ("import", {}, {"contract_ends_on": END - DAY}, "III.13.1.3.5.1(a)"),
        ("import", {}, {"contract_starts_on": START + DAY}, "III.13.1.3.5.1(a)"),
        ("import", {}, {"contract_mw": 50 - KW}, "III.13.1.3.5.1(a)"),
        ("import", {"import_basis": "system"}, {"import_basis": "ownership"}, "III.13.1.3.5.1(a)"),
        (
            "import",
            {**LOW, "offer_pairs": pairs((6, 50), (5, 49))},
            {**LOW, "offer_pairs": pairs((6, 49), (5, 50))},
            "3.5.5.A",
        ),
        (
            "import",
            {**LOW, "offer_pairs": pairs((6, 50))},
            {**LOW, "offer_pairs": pairs((6, "50.001"))},
            "III.13.1.3.5.5.A",
        ),
        ("on_peak_demand", {}, {"precision_percent": 10 + KW}, "III.13.1.4.3.1"),
        ("on_peak_demand", {}, {"confidence_percent": 80 - KW}, "III.13.1.4.3.1"),
        ("active_demand", {}, {"second_target_percent": 40 - KW}, "III.13.1.4.1.1.2.5"),
    ],
)
def test_a_package(cycle, kind, allowed, not_allowed, section):
    interest = {"economic_minimum_mw": D(10)} if kind == "generator" else {}
    with refused(section):
        cycle.package(cycle.interest(kind, **interest), **not_allowed)
    assert cycle.package(cycle.interest(kind, **interest), **allowed).state == "package_submitted"


def _derated(prior, mw=1, since=date(2021, 2, 5)):
    return {"prior_mw": D(prior), "summer_mw": D(mw), "derated_on": since}


@pytest.mark.parametrize(
    ("kind", "qualified", "allowed", "not_allowed", "section"),
    [
        ("expansion", 100, {"summer_mw": 140 + KW}, {"summer_mw": D(140)}, "III.13.1.1.1.2(a)"),
        ("expansion", 500, {"summer_mw": 600 + KW}, {"summer_mw": D(600)}, "III.13.1.1.1.2(a)"),
        ("incremental", 100, {"summer_mw": 2 + KW}, {"summer_mw": D(2)}, "III.13.1.1.1.3(a)"),
        ("incremental", 100, {"summer_mw": D(40)}, {"summer_mw": 40 + KW}, "III.13.1.1.1.3(a)"),
        ("incremental", 500, {"summer_mw": D(100)}, {"summer_mw": 100 + KW}, "III.13.1.1.1.3(a)"),
        ("reestablished", 100, _derated(102), _derated("101.999"), "III.13.1.1.1.4"),
        ("reestablished", 100, _derated(120), _derated("120.001"), "III.13.1.1.1.4"),
        ("reestablished", 500, _derated(540), _derated("540.001"), "III.13.1.1.1.4"),
        ("reestablished", 100, _derated(110, 10), _derated(110, "10.001"), "III.13.1.1.1.4"),
        ("reestablished", 100, _derated(110), _derated(110, since=date(2021, 2, 6)), "III.13.1.1.1.4"),
        ("repowering", 100, {}, {"load_zone": "me"}, "III.13.1.1.2.1(a)"),
    ],
)
def test_the_sizes_at_which_an_existing_resource_counts_as_new(cycle, kind, qualified, allowed, not_allowed, section):
    existing = cycle.existing(qualified)
    with refused(section):
        cycle.interest(kind, existing=existing, **not_allowed)
    assert cycle.interest(kind, existing=existing, **allowed).state == "interest_submitted"
    with refused("already proposes", "III.13.1.1.1.5"):
        cycle.interest("repowering", existing=existing)


@pytest.mark.parametrize(
    ("kind", "answers", "threshold", "section"),
    [
        ("repowering", {"summer_mw": D(110)}, 33_000_000, "III.13.1.1.1.2(b)"),
        ("environmental", {"summer_mw": D(90)}, 13_500_000, "III.13.1.1.1.2(c)"),
        ("incremental", {"summer_mw": D(10)}, 3_000_000, "III.13.1.1.1.3(b)"),
        ("reestablished", _derated(110, 5), 1_500_000, "III.13.1.1.1.4"),
    ],
)
def test_the_investment_thresholds_are_indexed(cycle, kind, answers, threshold, section):
    cycle.set(construction_cost_index=D("1.5"))
    proposal = cycle.interest(kind, existing=cycle.existing(), **answers)
    with refused(f"${threshold:,}.00", section):
        cycle.package(proposal, investment=threshold - D("0.01"))
    assert cycle.package(proposal, investment=D(threshold)).state == "package_submitted"


def test_an_increment_within_its_agreement_needs_no_show_of_interest_or_deposit(cycle):
    existing = cycle.existing()
    cycle.at(CLOSE, 1)
    over, within = (
        cycle.draft("incremental", existing=existing, summer_mw=D(10), agreement_mw=mw) for mw in (110 - KW, D(110))
    )
    with refused("is not possible"):
        cycle.package(over)
    assert cycle.qualify(cycle.package(within)).entry.summer_mw == 10
    assert not within.project.deposits.exists()


def _asked(proposal):
    return {section.slug for section in proposal.sections()}


@pytest.mark.parametrize(
    ("answers", "builds", "documents"),
    [
        ({"backing": "control_area"}, False, {"area_projections"}),
        ({"backing": "existing_resources", "intervening_areas": 1}, False, {"curtailment"}),
        ({"backing": "new_resource"}, True, {"location_plan", "one_line_diagram", "site_control"}),
        (
            {"backing": "existing_resources", **UPGRADE},
            True,
            {"location_plan", "one_line_diagram", "site_control", "upgrade_contract"},
        ),
    ],
)
def test_each_backing_of_an_import_asks_for_its_own_evidence(cycle, answers, builds, documents):
    proposal = cycle.qualified("import", **answers)
    assert ({"site", "permits"} <= _asked(proposal), "interconnection" in _asked(proposal)) == (
        builds,
        "interface" in answers,
    )
    assert {document.kind for document in proposal.current_documents()} == {"import_right", "letter", *documents}


def test_a_demand_site_of_5_mw_takes_a_generators_critical_path(cycle):
    small, large = (cycle.draft("active_demand", largest_site_mw=mw) for mw in (5 - KW, D(5)))
    assert (_asked(small) - _asked(large), _asked(large) - _asked(small)) == (
        {"delivery"},
        {"site", "permits", "financing", "construction"},
    )


@pytest.mark.parametrize("kind", Kind.values)
def test_every_section_of_every_kind_opens_and_names_what_it_lacks(cycle, world, page, kind):
    client = page(world.seller)
    url = client.post("/proposals/new/", {"name": "Bare", "period": "2027-28", "kind": kind}).url
    draft = Proposal.objects.get()
    for task in tasks_of(draft, draft.sections()):
        assert (client.get(f"{url}sections/{task.section.slug}/").status_code, bool(task.missing)) == (200, True)
    assert "still needs" in client.post(f"{url}moves/submit/").text


def test_the_windows_hold_to_the_second(cycle):
    draft = cycle.draft()
    cycle.at(MAY - 5 * DAY, -1)
    with refused("does not open until 5 May 2023, 10:00 ET", "III.13.1.1.2.1"):
        cycle.move(draft, "submit")
    cycle.at(CLOSE, 1)
    with refused("closed at 20 May 2023, 17:00 ET", "III.13.1.1.2.1"):
        cycle.move(draft, "submit")
    cycle.at(CLOSE)
    proposal = cycle.fill(cycle.move(draft, "submit"), PACKAGE)
    cycle.at("new_qualification", 1)
    with refused("23 Jun 2023, 17:00 ET", "III.13.1.1.2.2"):
        cycle.move(proposal, "submit_package")
    cycle.at("new_qualification")
    assert cycle.move(proposal, "submit_package").state == "package_submitted"


def test_a_proposal_without_its_package_lapses(cycle):
    proposal = cycle.pay(cycle.interest())
    for seconds, state in ((0, "interest_submitted"), (1, "lapsed")):
        cycle.at("new_qualification", seconds)
        cycle.sweep()
        assert fresh(proposal).state == state


@pytest.mark.parametrize(
    ("kind", "allowed", "material", "section"),
    [
        ("generator", {"summer_mw": 50 - KW}, {"summer_mw": 50 + KW}, "III.13.1.1.2.1"),
        ("generator", {"address": "2 Marsh Road"}, {"technology": "solar"}, "III.13.1.1.2.1"),
        ("generator", {"address": "2 Marsh Road"}, {"load_zone": "me"}, "III.13.1.1.2.1"),
        ("active_demand", lamps(65), lamps("65.001"), "III.13.1.4.1.1.4"),
        ("active_demand", lamps(50, 35), lamps(50, "34.999"), "III.13.1.4.1.1.4"),
        ("active_demand", {"description": "More"}, {"measure": "load_management"}, "III.13.1.4.1.1.4"),
        ("active_demand", {"description": "More"}, {"dispatch_zone": "Eastern CT"}, "III.13.1.4.1.1.4"),
    ],
)
def test_a_material_change_is_refused(cycle, kind, allowed, material, section):
    proposal = cycle.interest(kind)
    with refused("material change", section):
        cycle.move(proposal, "amend", **material)
    with refused("Nothing is different"):
        cycle.move(proposal, "amend")
    assert cycle.move(proposal, "amend", **allowed).revisions.count() == 2


def test_nothing_is_reduced_from_150_days_before_the_auction_until_the_determinations(cycle):
    proposal = cycle.package()
    cycle.at("freeze", -1)
    cycle.move(proposal, "amend", summer_mw=D(49))
    for moment in ("freeze", "determination"):
        cycle.at(moment)
        with refused("150 days", "III.13.1.1.2.1"):
            cycle.move(proposal, "amend", summer_mw=D("48.999"))
    cycle.move(proposal, "amend", address="2 Marsh Road")
    cycle.at("determination", 1)
    assert cycle.move(proposal, "amend", summer_mw=D(48)).summer_mw == 48


def test_a_withdrawal_is_irrevocable_and_has_a_last_day(cycle):
    proposal = cycle.qualified()
    cycle.at("withdrawal", 1)
    with refused("10 Oct 2023", "III.13.1.1.2"):
        cycle.move(proposal, "withdraw")
    cycle.at("withdrawal")
    assert cycle.move(proposal, "withdraw").entry.state == "withdrawn"
    assert cycle.workflow(proposal).moves_for(cycle.world.seller, fresh(proposal), MAY) == []


def test_a_withdrawn_project_cannot_return_under_another_name(cycle):
    cycle.move(cycle.interest(), "withdraw")
    with refused("irrevocably", "III.13.1.1.2"):
        cycle.interest(name="Quillwort Again")
    assert cycle.interest(name="Another", queue_position=8).state == "interest_submitted"


def test_capacity_that_still_counts_as_existing_is_not_reestablished(cycle):
    with refused("III.13.1.1.1.4"):
        cycle.interest("reestablished", existing=cycle.existing([100, 100, 100, 90, 90]), **_derated(100))


def test_a_change_can_answer_the_questions_that_it_raises(cycle):
    proposal = cycle.move(
        cycle.interest("active_demand"), "amend", largest_site_mw=D(5), pnode="4004", address="The mill"
    )
    assert proposal.pnode == "4004"
