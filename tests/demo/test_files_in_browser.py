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
