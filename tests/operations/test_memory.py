import gc
import weakref

import pytest

from portal.memory import collect_between_requests, without_cycle_collection


class Cycle:
    def __init__(self):
        self.itself = self


@pytest.mark.parametrize(("cycles", "is_collected"), [(10, False), (6000, True)])
def test_what_earlier_requests_left_is_collected_once_there_is_enough(cycles, is_collected):
    with without_cycle_collection():
        gc.collect()
        left = [weakref.ref(Cycle()) for _ in range(cycles)]
        collect_between_requests()
        assert (left[0]() is None) == is_collected
