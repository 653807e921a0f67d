"""Chapter 18 on a reader's own catalogue, from the reader's own place."""

from dataclasses import replace

import pytest
from catalogue_forms import as_json

import covertkit as ck
from covertkit.catalogues import synthetic_belt
from covertkit_widgets.chapters import real_sky, real_sky_studies


@pytest.fixture(scope="module")
def own(tmp_path_factory):
    belt = synthetic_belt(3)
    over_europe = [one for one in belt.entries if 5 < belt.longitude_deg(one.number) < 15][:4]
    path = tmp_path_factory.mktemp("sky") / "own.json"
    path.write_text(as_json([replace(one, name=f"<b>{index}</b>") for index, one in enumerate(over_europe)]))
    return real_sky.open_catalogue(str(path), seed=0)


def test_the_map_follows_the_readers_bob_and_keeps_names_as_text(own):
    scenario = ck.Scenario(**real_sky_studies.above_alice({"alice_latitude_deg": 48, "alice_longitude_deg": "11E"}))
    bobs = real_sky_studies.choose_bobs(own, scenario, own.entries[2].number)
    explorer = real_sky.sky_map(own, scenario, {"Your choice": bobs["Your choice"]}, seed=0)
    readout = explorer.view({"hour": 5}).readout
    assert "Bob is &lt;b&gt;2&lt;/b&gt;, at 2026-01-01 05:00:00" in readout and "<b>" not in readout
    assert "from your catalogue" in explorer.caption


def test_a_catalogue_that_alice_cannot_see_is_explained(own):
    scenario = ck.Scenario(**real_sky_studies.above_alice({"alice_longitude_deg": -150}))
    with pytest.raises(ck.InputError, match="Set alice_latitude_deg and alice_longitude_deg"):
        real_sky_studies.choose_bobs(own, scenario)
