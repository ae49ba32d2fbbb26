"""However a word is looked for, it finds the records that hold it."""

import pytest
from django.db import connection
from django.db.models import Q

from portal.market.models import Resource
from portal.web import list_search, matching, sieve
from portal.web.registry import MOST_HITS
from portal.web.searched_lists import searched_lists

on_postgres = pytest.mark.skipif(connection.vendor != "postgresql", reason="SQLite has no such index")

NAMES = ["Unit 3#3", "Dam 23", "50% Hydro", "Mill_Pond", "North\\South", "Łódź Énergie", "Iraq", "Weir 2101"]


@pytest.fixture
def named(world):
    first = Resource.objects.get(code="A", period="2023-24")
    for place, name in enumerate(NAMES):
        first.pk, first.code, first.name = None, f"N{place}", name
        first.save()
    return Resource.objects.filter(name__in=NAMES)


@pytest.mark.parametrize("lookup", ["holds", "holds_by_index"])
@pytest.mark.parametrize(
    ("word", "names"),
    [
        ("23", ["Dam 23"]),  # in hexadecimal it is 3233, and "3#3" is 332333
        ("3", ["Unit 3#3", "Dam 23"]),
        ("323", []),
        ("101", ["Weir 2101"]),
        ("q", ["Iraq"]),
        ("Aq", ["Iraq"]),
        ("UNIT", ["Unit 3#3"]),
        ("%", ["50% Hydro"]),
        ("0% h", ["50% Hydro"]),
        ("_", ["Mill_Pond"]),
        ("l_p", ["Mill_Pond"]),
        ("i_l", []),
        ("\\", ["North\\South"]),
        ("h\\s", ["North\\South"]),
        ("/", []),
        ("ź", ["Łódź Énergie"]),
        ("Énergie", ["Łódź Énergie"]),
        ("zq", []),
        pytest.param("łÓ", ["Łódź Énergie"], marks=on_postgres),
        pytest.param("éNERGIE", ["Łódź Énergie"], marks=on_postgres),
    ],
)
def test_a_word_of_any_length_is_plain_text_in_any_case(named, lookup, word, names):
    assert [each.name for each in named.filter(**{f"name__{lookup}": word}).order_by("code")] == names


def add_resources(count):
    row = Resource.objects.values()[0]
    Resource.objects.bulk_create(Resource(**{**row, "id": None, "code": f"N{number:b}"}) for number in range(count))


@on_postgres
@pytest.mark.parametrize("word", ["q", "zq", "ź", "quoddy", "łódź", "8", "88", "8888"])
def test_the_index_narrows_the_rows_for_a_word_of_any_length(world, word):
    add_resources(200)
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL enable_seqscan = off; SET LOCAL enable_indexonlyscan = off")
    plan = Resource.objects.filter(name__holds_by_index=word).order_by().explain(analyze=True)
    assert "Bitmap Index Scan on resource_search" in plan
    assert "Rows Removed" not in plan


@on_postgres
def test_new_rows_reach_the_index_without_a_vacuum(world):
    add_resources(200)
    with connection.cursor() as cursor:
        cursor.execute("SELECT gin_clean_pending_list('resource_search')")
        [waiting_pages] = cursor.fetchone()
    assert waiting_pages <= 8  # of 8 kB each


@pytest.fixture(params=["as set", "by joins", "by checked keys", "with no word rare"])
def each_way(request, monkeypatch):
    limits = {
        "by joins": [(matching, "MOST_KEYS"), (matching, "MOST_KEYS_IN_A_JOIN")],
        "by checked keys": [(matching, "MOST_KEYS_UNCHECKED")],
        "with no word rare": [(list_search, "MOST_CANDIDATES"), (sieve, "MOST_COMPANIES")],
    }
    for module, name in limits.get(request.param, ()):
        monkeypatch.setattr(module, name, 0)


def test_a_list_is_filtered_by_its_related_records_and_kind(world, api, each_way):
    world.bilateral()
    client, texts = api(world.seller), ("alder monthly", "ld", "alder annual", "nonsense", "zq")
    assert [client.get("/api/v1/bilaterals/", {"q": text}).json()["count"] for text in texts] == [1, 1, 0, 0, 0]


def plainly(searched, user, text):
    records = searched.page_for(user).get_queryset()
    for word in text.split():
        in_fields = Q(*((f"{path}__icontains", word) for path in searched.paths), _connector=Q.OR)
        records = records.filter(in_fields | searched.filter.stands_for(word, records.model))
    return sorted(records.values_list("pk", flat=True), reverse=True)


@pytest.mark.slow
@pytest.mark.parametrize("who", ["auditor", "seller"])
def test_each_list_and_the_search_agree_with_a_plain_query(world, urls, each_way, who):
    user, lists_with_hits = getattr(world, who), set()
    company = world.seller.organisation.name
    for text in ("alder", "station a", "ld er", company, f"{company} 1", f"{company} e", "nonsense"):
        query = list_search.Query(user, text)
        for search in query.searches():
            searched = search.list
            if searched.filter and not any(map(searched.is_called, query.words)):
                expected, visible = plainly(searched, user, text), searched.page_for(user).get_queryset()
                filtered = searched.filter.filter(visible, text).values_list("pk", flat=True)
                assert sorted(filtered, reverse=True) == expected, (searched.title, text)
                assert search.keys == expected[: MOST_HITS + 1], (searched.title, text)
                lists_with_hits |= {searched} if expected else set()
    assert len(lists_with_hits) > len(searched_lists()) // 2


@pytest.mark.slow
def test_a_list_with_no_filter_gives_each_person_the_records_that_its_page_does(world, urls):
    """Its query is prepared, so may depend on nothing but the person's roles and company."""
    sizes = []
    for user in (world.auditor, world.seller, world.outsider, world.settlements):
        for searched in (each for each in searched_lists() if not each.filter and each.is_open_to(user)):
            keys = list_search.ListSearch(searched, list_search.Query(user, "")).keys
            assert set(keys) == set(searched.page_for(user).get_queryset().values_list("pk", flat=True))
            sizes.append(len(keys))
    assert sum(size > 0 for size in sizes) > 10
