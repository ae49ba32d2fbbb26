import re
from html import unescape

import pytest
from django.urls import reverse
from pytest_django.asserts import assertContains, assertNotContains

from portal.accounts.models import Organisation
from portal.market.models import Resource
from portal.web import list_search, search
from portal.web.glossary import terms_in
from portal.web.searched_lists import searched_lists
from tests.queries import queries_made


def found(client, text):
    return [(hit["name"], hit["url"]) for hit in client.get("/api/v1/find/", {"q": text}).json()["results"]]


@pytest.mark.slow
def test_the_name_of_a_record_of_any_kind_finds_it(world, urls, page):
    client, tried, lost = page(world.auditor), 0, []
    for searched in searched_lists():
        for row in list(client.get(reverse(searched.route)).context["object_list"])[:2]:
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
    assert [url for _, url in found(seller, "bilaterals 202") if url == "/calendar/"] == []
    assert ("Monthly bilaterals for June 2023", "/calendar/") in found(seller, "bilaterals 2023")
    assert found(seller, "holi") == [("Holidays", "/holidays/")]


def test_later_pages_have_the_other_kinds_of_record(world, page, monkeypatch):
    monkeypatch.setattr(search, "LISTS_ON_A_PAGE", 1)
    deal, seller = world.bilateral(), page(world.seller)
    first = seller.get("/api/v1/find/", {"q": "alder"}).json()
    second = seller.get(first["next"]).json()
    last = seller.get(second["next"]).json()
    names = [[hit["name"] for hit in each["results"]] for each in (first, second, last)]
    assert names == [["Alder Station (A)"], [str(deal)], []]
    assert (second["count"], last["next"]) == (1, None)

    def following(shown):
        [link] = re.findall(r'rel="next" href="(.*?)"', shown.text)
        return seller.get(f"/find/{unescape(link)}")

    assertNotContains(shown := seller.get("/find/", {"q": "alder"}), deal.get_absolute_url())
    assertContains(later := following(shown), deal.get_absolute_url())
    assertContains(later, "Back to the first")
    assertContains(end := following(later), "No other kind of record has all of those words")
    assertNotContains(end, 'rel="next"')


def test_a_kind_that_the_words_name_is_on_the_first_page(world, page, monkeypatch):
    monkeypatch.setattr(search, "LISTS_ON_A_PAGE", 1)
    deal = world.bilateral()
    Resource.objects.filter(code="A").update(name="Bilateral Falls")
    assert (str(deal), deal.get_absolute_url()) in found(page(world.seller), "bilateral falls")


@pytest.mark.parametrize("start", ["-1", "two"])
def test_a_bad_start_is_refused_by_the_api_and_ignored_by_the_page(world, page, start):
    seller, query = page(world.seller), {"q": "alder", "start": start}
    assertContains(seller.get("/api/v1/find/", query), "start", status_code=400)
    assertContains(seller.get("/find/", query), "Alder Station")


@pytest.mark.parametrize("name", ["Łódź Énergie", "Großer Wind", "New Station", "Mill_Pond #2", "Resource II"])
def test_a_name_finds_its_own_record_and_no_other(world, page, name):
    Resource.objects.filter(code="B").update(name=name)
    assert {hit for hit, _ in found(page(world.auditor), name)} == {f"{name} (B)"}


@pytest.mark.parametrize("text", ["nonsense", "station zq"])
def test_a_word_that_no_table_holds_costs_no_query_for_each_list(world, text):
    assert queries_made(lambda: search.find(world.auditor, text)) <= len(searched_lists()) // 3
    assert search.find(world.auditor, text).groups == []


def test_a_companys_name_costs_no_query_for_the_lists_that_it_is_not_in(world):
    Organisation.objects.filter(pk=world.seller.organisation_id).update(name="Quoddy Tidal")
    deal = world.bilateral()
    assert queries_made(lambda: search.find(world.auditor, "quoddy")) <= len(searched_lists()) // 2
    groups = search.find(world.auditor, "quoddy").groups
    assert {hit.name for group in groups for hit in group.hits} >= {"Quoddy Tidal", "Alder Station (A)", str(deal)}


def test_a_project_is_found_by_its_id(cycle, world, page):
    proposal = cycle.interest()
    assert found(page(world.seller), proposal.code) == [(str(proposal), proposal.get_absolute_url())]


def test_a_short_id_is_not_lost_among_those_that_contain_it(world, page):
    first = Resource.objects.get(code="A", period="2023-24")
    for code in ["253", *(f"{digit}253" for digit in range(1, 10))]:
        first.pk, first.code, first.name = None, code, "Dam"
        first.save()
    assert found(page(world.seller), "253")[0][0] == "Dam (253)"
    assert len(found(page(world.seller), "dam")) == 8


def test_two_characters_match_a_number_or_the_start_of_a_name(world, page):
    deal, seller = world.bilateral(), page(world.seller)
    names = {text: [name for name, _ in found(seller, text)] for text in ("al", "ld", "lde", str(deal.pk))}
    assert ["Alder Station (A)" in names[text] for text in ("al", "ld", "lde")] == [True, False, True]
    assert str(deal) in names[str(deal.pk)]
    Resource.objects.filter(code="A").update(code="X7")
    assert found(seller, "bilateral X7") == [(str(deal), deal.get_absolute_url())]


def test_an_id_is_found_among_many_of_one_name(world, page, monkeypatch):
    monkeypatch.setattr(list_search, "MOST_CANDIDATES", 3)
    first = Resource.objects.get(code="A", period="2023-24")
    for code in [*"WXYZ", "253", *(f"{digit}253" for digit in range(1, 10))]:
        first.pk, first.code, first.name = None, code, "Dam"
        first.save()
    assert found(page(world.auditor), "dam 253")[0][0] == "Dam (253)"


def test_a_receipt_finds_its_submission_for_those_who_may_see_it(world, page):
    deal = world.bilateral()
    receipt = deal.revisions.get().receipt
    assert found(page(world.buyer), receipt.lower()) == [(f"Receipt {receipt}", f"/bilaterals/{deal.pk}/revisions/1/")]
    assert found(page(world.outsider), receipt) == []


def test_people_are_found_by_colleagues_alone(world, page):
    person = world.security
    assert (person.name, person.organisation.get_absolute_url()) in found(page(world.seller), person.email)
    assert [found(page(each), person.email) for each in (world.buyer, world.reviewer)] == [[], []]


def test_a_page_explains_the_terms_that_it_uses(world, page, api):
    answer = page(world.seller).get("/bilaterals/")
    assertContains(answer, "A trade between two parties")
    assertNotContains(answer, "Cost of New Entry")
    assert [term.name for term in terms_in("Two CSOs, at a silicone plant")] == ["Capacity Supply Obligation"]
    assertContains(page(world.seller).get("/glossary/"), "Cost of New Entry", count=1)
    assertContains(api(world.seller).get("/api/v1/glossary/"), "Cost of New Entry")
