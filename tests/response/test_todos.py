from datetime import date, timedelta
from unittest.mock import patch

import pytest
from django.db import connection

from portal import clock
from portal.dates import eastern_time
from portal.market.models import Resource
from settlement.load_response import todos


@pytest.mark.skipif(connection.vendor != "postgresql", reason="SQLite keeps no answers")
def test_dispatches_are_worked_out_again_after_an_event_and_not_after_other_writes(world, provider, time_machine):
    def due():
        return [todo.detail for todo in todos.meter_data_due(world.seller, clock.now())]

    provider.enrol()
    time_machine.move_to(eastern_time(date(2023, 6, 15), 9), tick=False)
    with patch.object(todos, "_dispatched", wraps=todos._dispatched) as workings:
        assert due() == []
        Resource.objects.filter(code="A").update(name="Aspen Station")
        assert (due(), workings.call_count) == ([], 1)
        start = eastern_time(date(2023, 6, 14), 14)
        provider.declare(start, start + timedelta(hours=2))
        assert due() == ["Upload the meter data for 14 Jun 2023"]
