"""A window's last minute: 100 clients at once submit and confirm 2,000 bilaterals."""

import json
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection
from uuid import uuid4

from benchmarks.market import InventedMarket, Resource
from benchmarks.month import prepare, timed
from benchmarks.report import show
from tests.stack import HOST, Program, Stack

CLIENTS, DEALS, YEAR = 100, 2000, 2040
# So many sellers offer all of their obligation twice. Only approval can tell which sale stands.
DOUBLE_SELLERS = 20


def _deals(market: InventedMarket) -> list[tuple[Resource, Resource, str]]:
    small = [resource for resource in market.resources if resource.kw < 5000][:DOUBLE_SELLERS]
    large = [resource for resource in market.resources if resource.kw > 25_000][: 2 * DOUBLE_SELLERS]
    twice = [
        (seller, buyer, f"{seller.kw * 4 // 5 / 1000:.3f}") for seller, buyer in zip(small * 2, large, strict=True)
    ]
    rest = [resource for resource in market.resources if resource not in (*small, *large)]
    once = [(seller, buyer, "0.100") for seller, buyer in zip(rest[::2], rest[1::2], strict=False)]
    return [*twice, *once][:DEALS]


def measure(stack: Stack, tokens: dict[str, str]) -> None:
    month, deals = prepare(stack, "open_a_window", YEAR), _deals(InventedMarket(10, YEAR))
    stack.sql("ANALYZE")
    statuses: Counter[int] = Counter()

    def send(client: HTTPConnection, who: str, path: str, body: dict[str, object]) -> dict[str, object]:
        """With the lightest of clients, since they share the server's cores."""
        headers = {"Authorization": f"Bearer {tokens[who.lower()]}", "Content-Type": "application/json"}
        client.request("POST", f"/api/v1/{path}", json.dumps(body).encode(), headers)
        answer = client.getresponse()
        statuses[answer.status] += 1
        return json.load(answer)

    def trade(first: int) -> list[dict[str, object]]:
        client, confirmed = HTTPConnection(HOST, stack.port), []
        for seller, buyer, mw in deals[first::CLIENTS]:
            terms = {"transferring_resource": seller.code, "acquiring_resource": buyer.code, "month": month, "mw": mw}
            made = send(client, seller.lead, "bilaterals/", {**terms, "attested": True, "request_key": str(uuid4())})
            confirmed.append(
                send(client, buyer.lead, f"bilaterals/{made['id']}/moves/", {"move": "confirm", "attested": True})
            )
        return confirmed

    with timed(f"{CLIENTS} clients submit and confirm {DEALS:,} bilaterals", 60), ThreadPoolExecutor(CLIENTS) as pool:
        confirmed = [deal for own in pool.map(trade, range(CLIENTS)) for deal in own]
    [(stored,)] = stack.sql(
        "SELECT count(*) FROM bilaterals_bilateral WHERE first_month = %s AND state = 'confirmed'", month
    )
    show("Requests that failed", sum(count for status, count in statuses.items() if status >= 400), "", 0)
    show("Bilaterals lost or doubled", abs(stored - DEALS), "", 0)

    doubled = {seller.code for seller, *_ in deals[:DOUBLE_SELLERS]}
    contested = [deal["id"] for deal in confirmed if deal["transferring_resource"] in doubled]
    with ThreadPoolExecutor(len(contested)) as pool:
        answers = list(
            pool.map(
                lambda pk: Program(stack.url, tokens["staff-reviewer"]).send(
                    f"bilaterals/{pk}/moves/", {"move": "approve"}
                ),
                contested,
            )
        )
    approved = sum(answer.ok for answer in answers)
    show(
        f"Of {len(contested)} racing approvals, those beyond the {DOUBLE_SELLERS} that fit, or short",
        abs(approved - DOUBLE_SELLERS),
        "",
        0,
    )
