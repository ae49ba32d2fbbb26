# None of these may reach someone outside the companies concerned.
SECRETS = (
    "Alpha Power",
    "Bravo Power",
    "Charlie",
    "Alder",
    "Birch",
    "Quillwort",
    "site_control.pdf",
    "Marram",
    "seller",
    "170,000",
    "170000",
)


# Enough for most writes to succeed if their guard were missing.
WRITE = {
    "move": "withdraw",
    "text": "Hello",
    "roles": ["viewer"],
    "month": "2023-07",
    "day": "2023-07-05",
    "opens_at": "2023-05-01T09:00",
    "closes_at": "2023-05-02T09:00",
    "id": "NEW",
    "wire_reference": "W",
    "is_demand_response_only": True,
    "code": "NEW",
    "reason": "No",
    "amount": "1",
    "note": "Study",
    "quarter": "2023-07",
    "percent": "1",
    "dynamic_threshold": "1",
    "name": "Renamed",
    "attested": True,
    "mw": "1",
    "period": "2027-28",
    "is_mock": True,
    "round": 1,
    "resource": "A",
    "through": "2011-12",
    "end": "2023-05-10T13:00",
    "first_day": "2023-10-01",
    "last_day": "2023-10-01",
}
# Anyone signed in may do these, to their own account.
OWN_ACCOUNT = {"accounts:account", "api:token-list", "account_logout", "workflow:feed_address", "api:todo-feed"}


def send(client, method, url):
    if method == "get":
        return client.get(url)
    response = getattr(client, method)(url, WRITE)
    if response.status_code == 400:  # the API takes only its own fields
        unknown = {name for name, errors in response.data["errors"].items() if "no such field" in errors[0]}
        response = getattr(client, method)(url, {name: WRITE[name] for name in WRITE.keys() - unknown})
    return response


def secrets_in(text):
    return [secret for secret in SECRETS if secret in text]


def visit(client, method, name, url):
    """Returns the status, having checked that the answer gives nothing away."""
    response = send(client, method, url)
    text = response.getvalue().decode(errors="replace")
    if name != "api:schema":  # it holds no records, and its prose uses ordinary words
        assert secrets_in(text) == [], (method, name)
    return response.status_code
