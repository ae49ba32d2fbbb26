from rest_framework.test import APIClient


def test_a_person_is_limited_over_all_of_their_tokens_and_nobody_else_is(world, api, settings, time_machine):
    settings.API_REQUESTS_A_MINUTE = 2
    answers = [api(world.seller).get("/api/v1/periods/") for _ in range(3)]
    assert [answer.status_code for answer in answers] == [200, 200, 429]
    assert (list(answers[-1].json()), answers[-1]["Retry-After"]) == (["detail"], "60")
    assert api(world.buyer).get("/api/v1/periods/").status_code == 200
    time_machine.shift(61)
    assert api(world.seller).get("/api/v1/periods/").status_code == 200


def test_an_unknown_route_is_refused_in_the_same_shape_as_any_error(db):
    answer = APIClient().post("/api/v1/nothing/here/")
    assert (answer.status_code, list(answer.json())) == (404, ["detail"])


def test_an_id_too_large_for_the_database_is_refused(world, api):
    assert api(world.auditor).get(f"/api/v1/forward-auctions/{10**20}/").status_code in (400, 404)


def test_an_unknown_address_gets_json_even_with_a_line_break_in_it(world, api):
    answer = api(world.seller).get("/api/v1/awards/1/documents/a%0Ab/")
    assert (answer.status_code, answer["Content-Type"]) == (404, "application/json")
