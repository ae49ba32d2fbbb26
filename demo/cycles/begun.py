"""The period whose first submissions are open."""

from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from demo.companies import RIVALS
from demo.cycles.answers import answer, show_interest
from demo.cycles.cycle import Cycle
from portal.market.models import Window
from portal.market.services import move_window
from qualification.existing.workflow import REQUEST_STARTER
from qualification.proposals.sections import INTEREST
from qualification.sponsors.services import register


def seed(cycle: Cycle, now: datetime) -> None:
    cycle.now = now - timedelta(days=6)
    # Opened early, so that a visitor can try new and existing capacity on the same day.
    window = cycle.period.dates[Window.Kind.SHOW_OF_INTEREST]
    manager = cycle.people["auction_manager"]
    move_window(actor=manager, window=window, opens_at=cycle.now, closes_at=window.closes_at, now=cycle.now)

    storage = show_interest(cycle, "Eelgrass Storage", "generator", "150", technology="storage", queue_position=1410)
    wind = show_interest(
        cycle, "Dunlin Shoal Wind", "intermittent", "96.4", technology="offshore_wind", queue_position=1417
    )
    cycle.now = now - timedelta(days=3)
    show_interest(cycle, "Sandpiper Solar", "intermittent", "19.9", technology="solar", queue_position=1431)
    given_up = show_interest(cycle, "Samphire Solar", "intermittent", "5", technology="solar", queue_position=1433)
    cycle.move("sponsor", given_up, "withdraw", "The landowner has sold the site.")
    cycle.pay(storage)
    cycle.pay(wind)
    cycle.move("reviewer", storage, "accept_interest")
    cycle.move("reviewer", wind, "request_information", "The lease is unsigned. Please attach the executed copy.")

    cycle.now = now - timedelta(days=1)
    cycle.notify_existing()
    entry = cycle.entry("counterparty", "Cycle")
    claimed = {"summer_mw": entry.summer_mw + 4, "winter_mw": entry.winter_mw}
    explanation = "Last summer's audit was repeated in September, with a higher result."
    cycle.submit("counterparty", REQUEST_STARTER, entry, "challenge", explanation=explanation, **claimed)
    for who, position, outcome, reason in (
        (RIVALS[0], 0, "accept", "The audit holds."),
        (RIVALS[0], 1, "reject", "No audit supports it."),
        (RIVALS[2], 1, "request_information", "Please attach the audit."),
    ):
        turbine = cycle.entry(who, "Turbine", position)
        claimed = {"summer_mw": turbine.summer_mw + 1, "winter_mw": turbine.winter_mw}
        challenge = cycle.submit(who, REQUEST_STARTER, turbine, "challenge", explanation=explanation, **claimed)
        granted = {f"granted_{name}": mw for name, mw in claimed.items() if outcome == "accept"}
        cycle.move("reviewer", challenge, outcome, reason, **granted)
    own: dict[str, Any] = {"summer_mw": Decimal(60), "technology": "storage", "queue_position": 1440}
    answer(cycle, cycle.draft("Glasswort Storage", "generator"), INTEREST, **own)
    register(
        name="Marram Grass Storage LLC",
        address="4 Dune Lane, Wexcombe",
        contact_name="Development desk",
        email="development@example.com",
        phone="413-555-0177",
        about="A 40 MW battery at a former mill.",
        now=cycle.now,
    )
