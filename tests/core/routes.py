"""Every route, with what it answers an unrelated company. A new route fails the tests until it is listed."""

from dataclasses import dataclass

OK, MOVED, FORBIDDEN, HIDDEN, NO_GET = 200, 302, 403, 404, 405


@dataclass(frozen=True)
class Route:
    # What a GET gives a maintainer and security administrator of an unrelated company.
    outsider: int
    # The names of the records that fill the URL. A word that starts with ' stands for itself.
    arguments: str = ""
    # Someone whom the route does serve, which proves that a 404 is a refusal and not a wrong address.
    served: str | None = "auditor"
    public: bool = False
    query: str = ""


def public(status=OK, arguments=""):
    return Route(status, arguments, served=None, public=True)


def workflow_routes(namespace, name, move="withdraw", assigner="reviewer"):
    return {
        f"{namespace}:list": Route(OK),
        f"{namespace}:detail": Route(HIDDEN, name),
        f"{namespace}:move": Route(HIDDEN, f"{name} {move}", "seller"),
        f"{namespace}:assign": Route(HIDDEN, name, assigner),
        f"{namespace}:comment": Route(HIDDEN, name, "seller"),
        f"{namespace}:revision": Route(HIDDEN, f"{name} 1"),
        **api_routes(name, "moves", "revisions", "decisions", "history", "comments", "working"),
        **posts(name, "assign"),
    }


def draft_routes(namespace, name, section, document=True, **options):
    """A record with no documents answers 404 to everyone who asks for one."""
    file, reader, editor = (f"{name} {name}-document", "auditor", "seller") if document else (f"{name} 1", None, None)
    return {
        **workflow_routes(namespace, name, **options),
        f"{namespace}:start": Route(HIDDEN, "entry", "seller"),
        f"{namespace}:section": Route(HIDDEN, f"{name} {section}", "seller"),
        f"{namespace}:attach": Route(HIDDEN, name, editor),
        f"{namespace}:document": Route(HIDDEN, file, reader),
        f"{namespace}:detach": Route(HIDDEN, file, editor),
        **api_routes(name, "tasks", "documents"),
        f"api:{name}-document": Route(HIDDEN, file, reader),
    }


def without_start(routes):
    return {name: route for name, route in routes.items() if not name.endswith(":start")}


def posts(name, *actions, detail=True):
    return {f"api:{name}-{action}": Route(NO_GET, name if detail else "", served=None) for action in actions}


def api_routes(name, *actions, served="auditor", outsider=HIDDEN):
    details = {f"api:{name}-{action}": Route(outsider, name, served) for action in ("detail", *actions)}
    return {f"api:{name}-list": Route(OK), **details}


ROUTES = {
    "home": Route(OK),
    "account_login": public(MOVED),
    "account_logout": public(),
    "account_inactive": public(),
    "account_reset_password": public(),
    "account_reset_password_done": public(),
    "account_reset_password_from_key": public(OK, "1 wrong"),
    "account_reset_password_from_key_done": public(),
    "account_change_password": Route(OK),
    "account_set_password": Route(MOVED),
    "accounts:accept": public(HIDDEN, "wrong"),
    "accounts:account": Route(OK),
    "accounts:revoke_token": Route(HIDDEN, "token", "seller"),
    "accounts:organisations": Route(FORBIDDEN),
    "accounts:add_organisation": Route(FORBIDDEN, served="administrator"),
    "accounts:people": Route(MOVED),
    "accounts:organisation": Route(HIDDEN, "organisation"),
    "accounts:invite": Route(HIDDEN, "organisation", "security"),
    "accounts:roles": Route(HIDDEN, "person", "security"),
    "accounts:remove": Route(HIDDEN, "person", "security"),
    "accounts:cancel_invitation": Route(HIDDEN, "invitation", "security"),
    "market:resources": Route(OK),
    "market:resource": Route(HIDDEN, "resource"),
    "market:outages": Route(OK),
    "market:add_outage": Route(FORBIDDEN, served="reviewer"),
    "market:cancel_outage": Route(HIDDEN, "outage", "reviewer"),
    "market:periods": Route(OK),
    "market:windows": Route(OK),
    "market:add_window": Route(FORBIDDEN, served="reviewer"),
    "market:move_window": Route(FORBIDDEN, "window", "reviewer"),
    "market:holidays": Route(OK),
    "market:add_holiday": Route(FORBIDDEN, served="reviewer"),
    "market:remove_holiday": Route(FORBIDDEN, "2023-07-04", "reviewer"),
    "workflow:notices": Route(OK),
    "workflow:notice": Route(HIDDEN, "notice", "seller"),
    "workflow:jobs": Route(OK),
    "workflow:job": Route(HIDDEN, "job"),
    "workflow:progress": Route(HIDDEN, "job"),
    "workflow:audit": Route(FORBIDDEN),
    "workflow:queue": Route(FORBIDDEN),
    "workflow:feed_address": Route(OK),
    "workflow:feed": public(HIDDEN, "wrong"),
    "schedules:list": Route(OK),
    "schedules:create": Route(FORBIDDEN, served="reviewer"),
    "schedules:detail": Route(OK, "schedule"),
    "schedules:change": Route(FORBIDDEN, "schedule", "reviewer"),
    "entries:list": Route(OK),
    "entries:detail": Route(HIDDEN, "entry"),
    "existing:overview": Route(FORBIDDEN),
    "existing:load": Route(FORBIDDEN, served="reviewer"),
    **{
        name: Route(FORBIDDEN, "schedule", "reviewer")
        for name in ("existing:compute", "existing:notify", "offers:notify")
    },
    **draft_routes("requests", "request", "terms"),
    **draft_routes("delists", "bid", "terms", assigner="monitor"),
    **draft_routes("composites", "composite", "terms", document=False, assigner=None),
    **draft_routes("self_supply", "supply", "terms", document=False, assigner=None),
    **draft_routes("proposals", "proposal", "project"),
    "proposals:start": Route(OK, served="seller"),
    "proposals:carry_over": Route(HIDDEN, "proposal", "seller"),
    "deposits:list": Route(OK),
    "deposits:rates": Route(OK),
    "deposits:set_rate": Route(FORBIDDEN, served="credit"),
    "deposits:detail": Route(HIDDEN, "deposit"),
    "deposits:statement": Route(HIDDEN, "deposit cost-statement"),
    **{f"deposits:{name}": Route(HIDDEN, "deposit", "credit") for name in ("pay", "cost", "state", "reconcile")},
    "sponsors:register": public(),
    "sponsors:list": Route(FORBIDDEN),
    "sponsors:detail": Route(HIDDEN, "registration"),
    **{f"sponsors:{name}": Route(HIDDEN, "registration", "reviewer") for name in ("admit", "refuse", "membership")},
    "postings:list": public(),
    "postings:detail": public(OK, "posting"),
    "postings:publish": Route(FORBIDDEN, served="reviewer"),
    "postings:filings": Route(FORBIDDEN, "schedule"),
    "postings:search": Route(OK),
    **without_start(draft_routes("commitments", "award", "none")),
    "commitments:section": Route(HIDDEN, "award none", served=None),
    "commitments:revision": Route(HIDDEN, "award 1", served=None),
    "commitments:attach": Route(HIDDEN, "award", served=None),
    "commitments:detach": Route(HIDDEN, "award award-document", served=None),
    **without_start(draft_routes("reports", "report", "progress", move="submit")),
    **draft_routes("collateral", "instrument", "terms", assigner="credit"),
    "collateral:start": Route(OK, served="seller"),
    "assurance:own": Route(MOVED, served="seller"),
    "assurance:list": Route(FORBIDDEN),
    "assurance:detail": Route(HIDDEN, "account"),
    "assurance:interest": Route(FORBIDDEN, served="credit"),
    **{f"assurance:{name}": Route(HIDDEN, "account", "credit") for name in ("wire", "profile")},
    **api_routes("account", "position"),
    **posts("account", "wires"),
    **posts("account", "interest", detail=False),
    **api_routes("movement"),
    **workflow_routes("bilaterals", "bilateral"),
    "bilaterals:choose": Route(OK, served="seller"),
    "bilaterals:enter": Route(OK, "load 2023-24", "seller"),
    "bilaterals:scores": Route(OK, "2023-06", "seller"),
    "bilaterals:trade_scores": Route(HIDDEN, "2023-06 resource shed", "seller"),
    "bilaterals:queue": Route(FORBIDDEN),
    **{f"bilaterals:{name}": Route(HIDDEN, "bilateral", "seller") for name in ("edit", "counter", "terminate")},
    **{f"bulk:{name}": Route(OK, served="seller") for name in ("upload", "template")},
    "bulk:preview": Route(HIDDEN, "upload", "seller"),
    "positions:detail": Route(OK, query="?company=GEN"),
    "inputs:market_data": Route(FORBIDDEN),
    "inputs:export": Route(FORBIDDEN),
    "runs:list": Route(FORBIDDEN),
    "runs:start": Route(FORBIDDEN, served="settlements"),
    "runs:issue": Route(HIDDEN, "run", "settlements"),
    **{f"runs:{name}": Route(HIDDEN, "run") for name in ("detail", "lines", "csv", "inputs", "replay")},
    **{f"runs:{name}": Route(HIDDEN, "run", "settlements") for name in ("sign_off", "discard")},
    "runs:readiness": Route(FORBIDDEN, "2023-07", "settlements"),
    "inputs:lead": Route(FORBIDDEN, served="settlements"),
    "billing:statements": Route(OK),
    "billing:statement": Route(HIDDEN, "statement", "viewer"),
    "billing:download": Route(HIDDEN, "statement pdf", "viewer"),
    "billing:pay": Route(HIDDEN, "statement", "credit"),
    **{f"billing:{name}": Route(OK) for name in ("ageing", "adjustments")},
    "billing:adjustment": Route(HIDDEN, "adjustment", "viewer"),
    **draft_routes("disputes", "dispute", "claim", document=False, assigner="settlements"),
    "disputes:start": Route(HIDDEN, "'line line", "seller"),
    **draft_routes("meter_errors", "error", "claim", document=False, assigner="settlements"),
    "meter_errors:start": Route(OK, served="seller"),
    "metering:upload": Route(OK, served="viewer"),
    "metering:template": Route(OK, "performance", "seller"),
    **{f"forecasts:{name}": Route(OK, served="viewer") for name in ("what_if", "estimate")},
    "forecasts:compare": Route(HIDDEN, "statement", "viewer"),
    "billing:line": Route(HIDDEN, "line", "viewer"),
    "demo:sign_in": public(HIDDEN),
    "demo:clock": Route(HIDDEN, served=None),
    "api:demo-clock": public(HIDDEN),
    "api:schema": public(),
    "api:docs": public(),
    "api:api-root": Route(OK),
    **api_routes("organisation"),
    **api_routes("person"),
    "api:person-me": Route(OK),
    **api_routes("invitation"),
    **api_routes("token", served="seller"),
    **api_routes("period", outsider=OK),
    **api_routes("window", outsider=OK),
    "api:holiday-list": Route(OK),
    "api:holiday-detail": Route(NO_GET, "2023-07-04", served=None),
    **api_routes("resource", "positions"),
    **api_routes("obligation"),
    **api_routes("notice", served="seller"),
    "api:notice-read": Route(NO_GET, "notice", served=None),
    **api_routes("job"),
    **api_routes("audit"),
    "api:queue-list": Route(FORBIDDEN),
    "api:todo-list": Route(OK),
    "api:todo-feed": Route(OK),
    **api_routes("schedule", outsider=OK),
    **api_routes("entry", "working"),
    **api_routes("unit"),
    **posts("unit", "load", "compute", "notify", detail=False),
    **posts("proposal", "carry-over"),
    **api_routes("deposit"),
    **posts("deposit", "payments", "costs", "statements", "reconcile"),
    **api_routes("rate", outsider=OK),
    **api_routes("registration"),
    **posts("registration", "admit", "refuse", "membership"),
    "api:registration-register": public(NO_GET),
    **posts("final", "notify", detail=False),
    "api:posting-list": public(),
    "api:posting-detail": public(OK, "posting"),
    "api:posting-confidential": Route(FORBIDDEN, query="?period=2027-28"),
    "api:search-list": Route(OK),
    "api:bilateral-counterparties": Route(OK, query="?month=2023-06"),
    "api:bilateral-scores": Route(OK, query="?month=2023-06"),
    **{f"api:bilateral-{name}": Route(FORBIDDEN) for name in ("queue", "zones")},
    **posts("bilateral", "preview", "approve", detail=False),
    **api_routes("upload", served="seller"),
    **posts("upload", "enter"),
    "api:load-list": Route(HIDDEN, query="?period=2023-24&participant=LOAD"),
    **api_routes("transfer"),
    **api_routes("outage"),
    "api:market-load": Route(NO_GET, served=None),
    "api:market-export": Route(FORBIDDEN),
    **api_routes("run", "totals", "lines", "csv", "inputs", "review", "differences", "replay"),
    **posts("run", "sign-off", "discard"),
    "api:run-readiness": Route(FORBIDDEN, query="?month=2023-07"),
    "api:run-issue": Route(NO_GET, "run", served=None),
    **api_routes("statement", "history"),
    "api:statement-download": Route(HIDDEN, "statement xlsx"),
    **api_routes("line", "events"),
    **api_routes("adjustment", "working"),
    **api_routes("payment"),
    "api:payment-ageing": Route(OK),
    **posts("market", "lead", detail=False),
    **posts("meter", "load", detail=False),
    **posts("forecast", "what-if", "compare", detail=False),
    "api:forecast-estimate": Route(OK, served="viewer", query="?month=2023-07"),
}
