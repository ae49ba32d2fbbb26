"""A failed check on a draft links to the answer that would mend it."""

import re
from datetime import date

from django.urls import reverse

from qualification.delists.workflow import BID_STARTER
from qualification.proposals.sections import PACKAGE
from tests.cycle import pairs


def move_url(namespace, record, move="submit"):
    return reverse(f"{namespace}:move", args=[record.pk, move])


def fixes(response):
    return re.findall(r'<a href="[^"]*/([^"/]+/(?:#[\w-]+)?)">Fix it in “([^”]+)”', response.text)


def test_a_proposal_links_what_is_missing_and_what_is_wrong(cycle, world, page):
    draft = cycle.draft(commercial_operation_on=date(2027, 6, 2), contact_phone="")
    sponsor, url = page(world.seller), draft.get_absolute_url()
    expected = [
        ("contacts/#field-contact_phone", "Contacts"),
        ("project/#field-commercial_operation_on", "The project"),
    ]
    submit = move_url("proposals", draft)
    assert fixes(sponsor.get(url)) == expected
    assert fixes(sponsor.get(submit)) == expected
    assert fixes(sponsor.post(submit, {"version": draft.version})) == expected
    [target] = re.findall(r'href="([^"]+)#field-commercial_operation_on"', sponsor.get(url).text)
    assert 'id="field-commercial_operation_on"' in sponsor.get(target).text


def test_a_bid_links_its_price_and_a_passed_deadline_links_nowhere(cycle, world, page):
    cycle.at("retirement")
    bid = cycle.start(BID_STARTER, cycle.existing(), "static", pairs=pairs(("5.499", 10)))
    cycle.at("existing_qualification", 1)
    response = page(world.seller).get(move_url("delists", bid))
    assert "The deadline passed" in response.text
    assert fixes(response) == [("terms/#field-pairs", "The bid")]


def test_a_date_out_of_order_links_to_its_own_section(cycle, world, page):
    proposal = cycle.fill(cycle.pay(cycle.interest()), PACKAGE, financing_on=date(2027, 6, 2))
    response = page(world.seller).get(move_url("proposals", proposal, "submit_package"))
    assert fixes(response) == [("financing/#field-financing_on", "Financing")]
