import pytest
from django.urls import reverse
from pytest_django.asserts import assertContains, assertNotContains

from portal.web.glossary import terms_in
from portal.web.search import searched_lists


def found(client, text):
    return [(hit["name"], hit["url"]) for hit in client.get("/api/v1/find/", {"q": text}).json()["results"]]


@pytest.mark.slow
def test_the_name_of_a_record_of_any_kind_finds_it(world, urls, page):
    client, tried, lost = page(world.auditor), 0, []
    for route, _ in searched_lists():
        for row in list(client.get(reverse(route)).context["object_list"])[:2]:
            tried += 1
            lost += [] if str(row) in dict(found(client, str(row))) else [str(row)]
    assert (lost, tried > 40) == ([], True)


def test_words_and_numbers_find_ones_own_records_and_nobody_elses(world, page):
    deal, seller = world.bilateral(), page(world.seller)
    assert found(seller, f"bilateral {deal.pk}")[0] == (str(deal), deal.get_absolute_url())
    assert [name for name, _ in found(seller, "station, ALDER")] == ["Alder Station (A)", str(deal)]
    assert found(seller, "alder nonsense") == []
    assert [found(page(world.outsider), text) for text in ("Alder", str(deal))] == [[], []]
    assertContains(seller.get("/find/", {"q": "Alder"}), deal.get_absolute_url())
    assertContains(seller.get("/find/", {"q": "<b>\0"}), "Null characters")
    assert found(seller, "holi") == [("Holidays", "/holidays/")]


def test_a_project_is_found_by_its_id(cycle, world, page):
    proposal = cycle.interest()
    assert found(page(world.seller), proposal.code) == [(str(proposal), proposal.get_absolute_url())]


def test_a_page_explains_the_terms_that_it_uses(world, page, api):
    answer = page(world.seller).get("/bilaterals/")
    assertContains(answer, "A trade between two parties")
    assertNotContains(answer, "Cost of New Entry")
    assert [term.name for term in terms_in("Two CSOs, at a silicone plant")] == ["Capacity Supply Obligation"]
    assertContains(page(world.seller).get("/glossary/"), "Cost of New Entry", count=1)
    assertContains(api(world.seller).get("/api/v1/glossary/"), "Cost of New Entry")
