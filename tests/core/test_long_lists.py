from datetime import timedelta

import pytest
from django.db import connection
from django.db.models import Count
from django.test.utils import CaptureQueriesContext
from pytest_django.asserts import assertContains, assertNotContains

from portal import clock, long_lists
from portal.accounts.models import User
from portal.workflow.models import Notice
from portal.workflow.services import assign
from settlement.bilaterals.workflow import BILATERALS


@pytest.fixture
def notices(world):
    """Of one moment, so that no column tells them apart."""
    Notice.objects.all().delete()
    now = clock.now()
    return Notice.objects.bulk_create(Notice(user=world.seller, subject="Same", created_at=now) for _ in range(230))


@pytest.fixture(autouse=True, params=[0, 2000], ids=["a page at a time", "whole"])
def _ways_to_read(request, monkeypatch):
    monkeypatch.setattr(long_lists, "MOST_READ_WHOLE", request.param)


def shown(client, url):
    return [row.record for row in client.get(url).context["table"].page]


@pytest.mark.parametrize("column", ["subject", "-created_at"])
def test_rows_that_tie_are_each_on_one_page_with_the_newest_first(world, page, notices, column):
    client = page(world.seller)
    rows = [row for number in range(1, 6) for row in shown(client, f"/notices/?sort={column}&page={number}")]
    assert rows == notices[::-1]


@pytest.mark.parametrize(
    ("number", "place", "has_next"),
    [
        (1, "1–50 of more than 100", True),
        (0, "1–50 of more than 100", True),
        (2, "51–100 of more than 200", True),
        (4, "151–200 of 230", True),
        (5, "201–230 of 230", False),
        (10**30, "201–230 of 230", False),
    ],
)
def test_a_long_list_is_counted_only_some_way_past_its_page(world, page, notices, monkeypatch, number, place, has_next):
    monkeypatch.setattr(long_lists, "MOST_COUNTED", 100)
    answer = page(world.seller).get("/notices/", {"page": number})
    assertContains(answer, place)
    (assertContains if has_next else assertNotContains)(answer, ">Next<")


@pytest.mark.parametrize(
    ("number", "count", "length", "has_next"),
    [(1, None, 50, True), (3, None, 50, True), (4, 230, 50, True), (5, 230, 30, False), ("last", 230, 30, False)],
)
def test_the_api_gives_a_count_only_if_it_is_whole(world, api, notices, monkeypatch, number, count, length, has_next):
    monkeypatch.setattr(long_lists, "MOST_COUNTED", 100)
    answer = api(world.seller).get("/api/v1/notices/", {"page": number}).json()
    assert (answer["count"], len(answer["results"]), bool(answer["next"])) == (count, length, has_next)


@pytest.mark.parametrize("number", [0, -300, 6, 10**30, "two"])
def test_the_api_has_no_page_outside_the_list(world, api, notices, number):
    assert api(world.seller).get("/api/v1/notices/", {"page": number}).status_code == 404


def test_following_next_gives_each_record_once_though_rows_are_added(world, api, notices, monkeypatch):
    count = long_lists.StoredRows.count

    def count_and_add_one(rows, most):
        counted = count(rows, most)
        Notice.objects.create(pk=-Notice.objects.count(), user=world.seller, created_at=clock.now() - timedelta(1))
        return counted

    monkeypatch.setattr(long_lists.StoredRows, "count", count_and_add_one)
    client, address, keys = api(world.seller), "/api/v1/notices/", []
    while address:
        answer = client.get(address).json()
        address, keys = answer["next"], keys + [notice["id"] for notice in answer["results"]]
    assert keys[:230] == [notice.pk for notice in notices[::-1]]


@pytest.mark.parametrize("address", ["/api/v1/notices/?page=last", "/notices/?page=5"])
def test_the_last_page_is_read_from_the_end(world, page, notices, address):
    client = page(world.seller)
    with CaptureQueriesContext(connection) as queries:
        assert client.get(address).status_code == 200
    assert "OFFSET" not in str(queries.captured_queries)


def test_a_kept_count_is_given_whole_and_spares_the_count(notices, monkeypatch, django_assert_num_queries):
    monkeypatch.setattr(long_lists, "MOST_COUNTED", 100)
    paginator = long_lists.CountsSoFar(long_lists.StoredRows(Notice.objects.order_by("pk"), total=230), 50)
    with django_assert_num_queries(2):  # the keys, and their records
        assert list(paginator.page(1)) == notices[:50]
    assert (paginator.count, paginator.has_uncounted) == (230, False)


@pytest.mark.parametrize(("number", "count", "queries"), [(1, 101, 2), (2, 201, 3), (5, 230, 3)])
def test_in_the_keys_order_an_early_page_comes_with_its_count(
    notices, monkeypatch, django_assert_num_queries, number, count, queries
):
    monkeypatch.setattr(long_lists, "MOST_COUNTED", 100)
    paginator = long_lists.CountsSoFar(long_lists.StoredRows(Notice.objects.order_by("-pk")), 50)
    with django_assert_num_queries(queries):
        assert list(paginator.page(number)) == notices[::-1][50 * (number - 1) : 50 * number]
    assert paginator.count == count


def test_a_search_that_finds_few_is_made_once(notices, monkeypatch):
    monkeypatch.setattr(long_lists, "MOST_READ_WHOLE", 2000)
    for place, notice in enumerate(notices[:3]):
        Notice.objects.filter(pk=notice.pk).update(subject=f"Rare {'bca'[place]}")
    found = Notice.objects.filter(subject__startswith="Rare").order_by("subject", "-pk")
    with CaptureQueriesContext(connection) as queries:
        rows = list(long_lists.CountsSoFar(long_lists.StoredRows(found), 2).page(1))
    assert rows == [notices[2], notices[0]]
    assert sum("Rare" in query["sql"] for query in queries) == 1


def test_a_sum_keeps_the_condition_that_it_rests_on(world, notices):
    Notice.objects.filter(pk=notices[0].pk).update(subject="Other")
    people = User.objects.filter(notices__subject="Other").annotate(sent=Count("notices")).order_by("pk")
    assert [(person, person.sent) for person in long_lists.StoredRows(people)[0:50]] == [(world.seller, 1)]


def test_an_export_has_the_rows_that_were_not_counted(world, page, notices, monkeypatch):
    monkeypatch.setattr(long_lists, "MOST_COUNTED", 100)
    assert page(world.seller).get("/notices/?export=csv&sort=subject").getvalue().count(b"Same") == 230


def test_the_review_queue_sorts_by_deadline_and_assignee_with_the_empty_last(world, page):
    first, second = (world.confirmed_bilateral(mw="1") for _ in range(2))
    assign(BILATERALS, second, actor=world.reviewer, assignee=world.reviewer, now=clock.now())
    type(first).objects.filter(pk=first.pk).update(first_month="2023-07", last_month="2023-07")
    type(first).objects.filter(pk=first.pk).update(state_since=clock.now() - timedelta(days=2))
    client = page(world.reviewer)
    orders = {
        column: [item.record for item in shown(client, f"/queue/?sort={column}")]
        for column in ("due", "-due", "assignee", "-days_waiting")
    }
    assert orders == {
        "due": [second, first],
        "-due": [first, second],
        "assignee": [second, first],
        "-days_waiting": [first, second],
    }
    assertContains(client.get("/queue/"), world.reviewer.name, count=2)  # once in the menu
