from playwright.sync_api import expect

from tests.files.published import capability


def test_a_reviewer_previews_a_published_workbook_loads_it_and_exports_a_list(person, installation):
    reviewer = person("Reviewer")
    reviewer.follow("Import ISO files")
    file = {"name": "scc.xlsx", "mimeType": "application/octet-stream", "buffer": capability()}
    reviewer.page.get_by_label("File", exact=True).set_input_files(file)
    reviewer.press("Preview")
    reviewer.sees("2 generating resources, with 107.750 MW in summer")
    reviewer.sees("The preview has saved nothing")
    reviewer.press("Load it")
    reviewer.sees("fleet: 2 added")

    reviewer.follow("Resources")
    with reviewer.page.expect_download() as download:
        reviewer.page.get_by_role("link", name="Export CSV").click()
    assert "810001" in download.value.path().read_text()

    requested = []
    reviewer.page.on("request", lambda request: requested.append(request.url))
    reviewer.page.goto("/api/v1/docs/")
    expect(reviewer.page.get_by_role("link", name="/api/v1/adjustments/", exact=True)).to_be_visible(timeout=60_000)
    assert [url for url in requested if not url.startswith(installation.url)] == []


def test_a_trader_sends_the_lists_export_back_and_sees_progress(person):
    trader = person("Trader")
    trader.follow("Bilaterals")
    with trader.page.expect_download() as download:
        trader.page.get_by_role("link", name="Export XLSX").click()
    trader.follow("Upload a file")
    file = {"name": "deals.xlsx", "mimeType": "application/octet-stream", "buffer": download.value.path().read_bytes()}
    trader.page.get_by_label("File", exact=True).set_input_files(file)
    # The first answer never comes, as with a long file.
    trader.page.evaluate("addEventListener('submit', (event) => event.preventDefault(), { once: true })")
    trader.page.route("**/progress/*/", lambda route: route.fulfill(json={"doing": "Checking", "done": 3, "total": 8}))
    trader.page.get_by_role("button", name="Preview").click()
    trader.sees("Checking: 3 of 8")
    expect(trader.page.get_by_role("progressbar")).to_have_attribute("value", "3")
    trader.press("Preview")
    trader.sees("Nothing is added or changed")
    [watcher] = [cookie["value"] for cookie in trader.page.context.cookies() if cookie["name"] == "progress"]
    assert trader.page.request.get(f"/progress/{watcher}/").json()["doing"] == "Checking"
