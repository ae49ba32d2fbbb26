from playwright.sync_api import expect


def test_the_tour_leads_from_a_project_to_a_line_and_the_keyboard_is_enough(person):
    visitor = person("Viewer")
    visitor.follow("Tour")
    visitor.press("Start : Submit a project")
    for seen in ("Glasswort Storage", "Sandpiper Solar", "Mock auction", "Enter a bilateral", "Start the run"):
        visitor.sees(seen)
        visitor.press("Next stop")
    visitor.sees("Scarcity from")

    keys = visitor.page.keyboard
    visitor.page.get_by_role("button", name="balancing ratio").first.focus()
    keys.press("Enter")
    expect(visitor.page.locator(".meaning:popover-open")).to_contain_text("Load plus required reserves")
    keys.press("Escape")

    visitor.press("End the tour")
    keys.press("Tab"), keys.press("Enter"), keys.press("Tab")  # past the menu
    assert visitor.page.evaluate("document.activeElement.closest('main') !== null")
    visitor.page.get_by_role("searchbox").focus()
    keys.type("bilateral 8\n")
    visitor.sees("Bilateral 8")

    visitor.page.set_viewport_size({"width": 360, "height": 740})
    visitor.page.get_by_role("button", name="Menu").press("Enter")
    visitor.follow("Statements")
    visitor.sees("Remittance advice")
