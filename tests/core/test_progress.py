from unittest.mock import patch

from django.core.cache import caches
from redis import RedisError

from portal.progress import progress_for, reported_to, tracked


def test_a_watcher_sees_how_many_are_done_and_nobody_else_does():
    with reported_to("mine"):
        seen = [progress_for("mine")["done"] for _ in tracked(range(120), "Checking")]
    assert seen[:7] == [0, 0, 0, 3, 3, 3, 6]  # 120 items make at most 50 reports
    assert progress_for("mine") == {"doing": "Checking", "done": 117, "total": 120}
    assert list(tracked("ab", "Unwatched")) == ["a", "b"]
    assert progress_for("") is None


def test_work_goes_on_when_redis_is_down_and_asks_it_only_once():
    with patch.object(caches["transient"], "set", side_effect=RedisError) as report, reported_to("mine"):
        assert list(tracked("abc", "Checking")) == ["a", "b", "c"]
    assert report.call_count == 1
