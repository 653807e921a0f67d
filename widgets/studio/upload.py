"""What each kind of uploaded file does to the studio's state."""

from covertkit.catalogues import is_catalogue, parse_catalogue
from covertkit.files.results.formats import parse_result
from covertkit.files.scenarios import parse_scenario
from covertkit.files.uploads import kind_of

from ..pictures.sky_view import sky_offsets
from .state import ON_BOB, ChannelFile, Orbits, SavedChannel, State


def open_upload(state: State, name: str, data: bytes) -> State:
    """Return the state after an upload. A channel is not read until it is needed."""
    if is_catalogue(data):
        return state._replace(orbits=Orbits(name, parse_catalogue(data, name)))
    kind = kind_of(data, name)
    if kind == "channel":
        return state._replace(seed=0, source=ChannelFile(name, data))
    if kind == "scenario":
        return State(parse_scenario(data, name), state.method)
    saved = parse_result(data, name)
    aim_deg = ON_BOB
    if fixed := [design for design in saved.designs if design.scheme != "jo-ba"]:
        offsets = sky_offsets(saved.scenario, fixed[0].boresight.reshape(-1, 3)[0])
        aim_deg = (round(float(offsets["x"][0]), 6) + 0.0, round(float(offsets["y"][0]), 6) + 0.0)
    method = "paper" if any(design.method == "paper" for design in saved.designs) else "exact"
    return State(saved.scenario, method, 0, SavedChannel(name, saved), aim_deg)
