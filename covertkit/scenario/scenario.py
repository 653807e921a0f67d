"""The scenario: every number that the model needs, with the paper's Table I as the default."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from .. import limits
from ..errors import InputError, unknown_name
from .keys import Key

_PLACES, _ARRAYS, _ANTENNAS = "Places", "Arrays and channel", "Antenna patterns"
_BUDGET, _ERRORS = "Power and requirements", "Estimation errors"
STATION_ERROR_KEYS = ("calibration_error", "shared_scattering", "warden_position_error_deg")


class Scenario(BaseModel):
    """A frozen, validated description of Alice, Bob and the wardens.

    Keys are flat and carry their unit; any that is left out takes its value from the paper's Table I.
    A bad key or value raises `InputError`, which names it.

    Latitudes are geocentric, and an empty `warden_latitudes_deg` puts every warden on the equator. `warden_test`
    says whom a design hides from: "power" is the paper's power meter, "any" is every test that one warden could run
    on `warden_samples` samples, and "pooled" is every test on all the wardens' samples together.

    Three keys say what a real station does not know, and designs then hold on average over it. `calibration_error` is
    the root-mean-square error of an element's complex gain. `shared_scattering` is the correlation of a warden's
    scattering with Bob's. `warden_position_error_deg` is the standard deviation of a warden's direction, as
    Alice sees it, on each axis.

    >>> Scenario(noise_uncertainty=1.2, alice_array="4x4").alice_elements
    16
    """

    model_config = ConfigDict(frozen=True, extra="forbid")

    alice_latitude_deg: Annotated[
        float, Key("Alice's latitude", r"\psi_a", _PLACES, "deg", -90, 90, kind="latitude")
    ] = 0.0
    alice_longitude_deg: Annotated[float, Key("Alice's longitude", r"\varphi_a", _PLACES, "deg", kind="longitude")] = (
        90.0
    )
    bob_longitude_deg: Annotated[float, Key("Bob's longitude", r"\varphi_b", _PLACES, "deg", kind="longitude")] = 90.0
    bob_latitude_deg: Annotated[float, Key("Bob's latitude", r"\psi_b", _PLACES, "deg", -90, 90, kind="latitude")] = 0.0
    warden_longitudes_deg: Annotated[
        tuple[float, ...], Key("Wardens' longitudes", r"\varphi_j", _PLACES, "deg", kind="longitudes")
    ] = (92.0, 91.0, 89.0, 88.0)
    warden_latitudes_deg: Annotated[
        tuple[float, ...], Key("Wardens' latitudes", r"\psi_j", _PLACES, "deg", -90, 90, kind="latitudes")
    ] = ()
    earth_radius_km: Annotated[float, Key("Earth's radius", "d_a", _PLACES, "km", 1000, 10_000)] = 6378.0
    satellite_altitude_km: Annotated[
        float, Key("Satellites' altitude", r"d_\mathrm{sat}-d_a", _PLACES, "km", 200, 100_000)
    ] = 36_000.0

    max_power_dbm: Annotated[float, Key("Power limit", r"P_{\max}", _BUDGET, "dBm", -30, 100)] = 50.0
    noise_dbm: Annotated[float, Key("Nominal noise", r"\bar\sigma^2", _BUDGET, "dBm", -180, -30)] = -90.0
    noise_uncertainty: Annotated[float, Key("Noise uncertainty", r"\rho", _BUDGET, "", 1, 100)] = 1.5
    epsilon_warden: Annotated[float, Key("Covertness level", r"\epsilon_w", _BUDGET, "", 0, 1)] = 0.01
    epsilon_bob: Annotated[float, Key("Allowed outage", r"\epsilon_b", _BUDGET, "", 0, 1)] = 0.01
    warden_test: Annotated[
        str, Key("Wardens' test", "", _BUDGET, kind="choice", choices=("power", "any", "pooled"))
    ] = "power"
    warden_samples: Annotated[int, Key("Wardens' samples", "N", _BUDGET, "", 1, 10**9, kind="count")] = 10_000

    alice_array: Annotated[tuple[int, int], Key("Alice's array (x, z)", "M_a", _ARRAYS, kind="array")] = (8, 8)
    alice_layout: Annotated[str, Key("Alice's layout", "", _ARRAYS, kind="choice", choices=("grid", "sunflower"))] = (
        "grid"
    )
    satellite_array: Annotated[
        tuple[int, int], Key("Satellites' array (x, z)", r"M_\mathrm{sat}", _ARRAYS, kind="array")
    ] = (4, 4)
    element_spacing_wavelengths: Annotated[
        float, Key("Element spacing", r"\Delta d/\lambda", _ARRAYS, "wavelengths", 0.05, 100)
    ] = 0.5
    carrier_ghz: Annotated[float, Key("Carrier frequency", r"c/\lambda", _ARRAYS, "GHz", 0.1, 300)] = 18.0
    rician_k: Annotated[float, Key("Rician factor", "K", _ARRAYS, "", 0, 1e6)] = 7.0

    error_radius_bob: Annotated[float, Key("Bob's error radius", r"\delta_b", _ERRORS, "", 0, 100)] = 0.0
    error_radius_warden: Annotated[float, Key("Wardens' error radius", r"\delta_w", _ERRORS, "", 0, 100)] = 0.0
    calibration_error: Annotated[float, Key("Calibration error", "s", _ERRORS, "", 0, 1)] = 0.0
    shared_scattering: Annotated[float, Key("Shared scattering", "r", _ERRORS, "", 0, 1)] = 0.0
    warden_position_error_deg: Annotated[float, Key("Wardens' position error", r"\sigma_p", _ERRORS, "deg", 0, 5)] = 0.0

    antenna_patterns: Annotated[
        str, Key("Pattern formulas", "", _ANTENNAS, kind="choice", choices=("paper", "itu"))
    ] = "paper"
    satellite_pointing: Annotated[
        str, Key("Satellites point at", r"\mathbf o_s", _ANTENNAS, kind="choice", choices=("alice", "nadir"))
    ] = "alice"
    alice_max_gain_dbi: Annotated[float, Key("Alice's peak gain", r"G_{a,\max}", _ANTENNAS, "dBi", 0, 70)] = 32.0
    main_lobe_edge_deg: Annotated[float, Key("Alice's main-lobe edge", r"\vartheta_0", _ANTENNAS, "deg", 0.05, 20)] = (
        1.0
    )
    satellite_max_gain_dbi: Annotated[
        float, Key("Satellites' peak gain", r"G_{\mathrm{sat},\max}", _ANTENNAS, "dBi", 0, 70)
    ] = 32.0
    satellite_half_beamwidth_deg: Annotated[
        float, Key("Satellites' half-beamwidth", r"\Phi_\mathrm{3dB}", _ANTENNAS, "deg", 0.05, 14)
    ] = 0.4
    near_sidelobe_db: Annotated[float, Key("Near side-lobe level", "L_S", _ANTENNAS, "dB", -60, 0)] = -6.75
    far_sidelobe_dbi: Annotated[float, Key("Far side-lobe level", "L_F", _ANTENNAS, "dBi", -40, 20)] = 0.0

    def __init__(self, /, **settings: Any) -> None:
        try:
            super().__init__(**settings)
        except ValidationError as error:
            first = error.errors()[0]
            raise InputError(str(first.get("ctx", {}).get("error", first["msg"]))) from None

    @model_validator(mode="before")
    @classmethod
    def _read_values(cls, settings: Mapping[str, object]) -> dict[str, object]:
        return {name: read_setting(name, value) for name, value in settings.items()}

    @model_validator(mode="after")
    def _require_a_latitude_for_each_warden(self) -> Self:
        latitudes, longitudes = len(self.warden_latitudes_deg), len(self.warden_longitudes_deg)
        if latitudes not in (0, longitudes):
            raise InputError(
                f"warden_latitudes_deg lists {latitudes}, but warden_longitudes_deg lists {longitudes}. Give one "
                "latitude for each longitude, or set warden_latitudes_deg to [] to put every warden on the equator."
            )
        return self

    @model_validator(mode="after")
    def _require_visible_satellites(self) -> Self:
        horizon = self.earth_radius_km / (self.earth_radius_km + self.satellite_altitude_km)
        alice = math.radians(self.alice_latitude_deg)
        for index, (longitude, latitude) in enumerate(zip(*self.satellite_places_deg, strict=True)):
            east, north = math.radians(longitude - self.alice_longitude_deg), math.radians(latitude)
            if math.cos(alice) * math.cos(north) * math.cos(east) + math.sin(alice) * math.sin(north) < horizon:
                raise InputError(
                    f"{'warden_longitudes_deg' if index else 'bob_longitude_deg'}: the satellite at "
                    f"{longitude:g} deg{f', latitude {latitude:g} deg,' if latitude else ''} is below the horizon for "
                    f"alice_latitude_deg {self.alice_latitude_deg:g} and "
                    f"alice_longitude_deg {self.alice_longitude_deg:g}."
                )
        return self

    def replace(self, /, **changes: Any) -> "Scenario":
        """Return a validated copy with some keys changed."""
        return Scenario(**{**dict(self), **changes})

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """Copy as pydantic does, but validate the update too."""
        return type(self)(**{**dict(self), **(update or {})})

    def changes(self) -> dict[str, Any]:
        """Return the keys that differ from Table I."""
        return {name: value for name, value in self if value != Scenario.model_fields[name].default}

    @property
    def warden_places_deg(self) -> tuple[tuple[float, ...], tuple[float, ...]]:
        """The wardens' longitudes and their latitudes, with the zeros written out when all are on the equator."""
        return self.warden_longitudes_deg, self.warden_latitudes_deg or (0.0,) * len(self.warden_longitudes_deg)

    @property
    def satellite_places_deg(self) -> tuple[tuple[float, ...], tuple[float, ...]]:
        """Every satellite's longitude and latitude, with Bob at index 0 and warden j at index j."""
        longitudes, latitudes = self.warden_places_deg
        return (self.bob_longitude_deg, *longitudes), (self.bob_latitude_deg, *latitudes)

    @property
    def alice_elements(self) -> int:
        """M_a, the number of elements in Alice's array."""
        return self.alice_array[0] * self.alice_array[1]

    @property
    def satellite_elements(self) -> int:
        """M_sat, the number of elements in each satellite's array."""
        return self.satellite_array[0] * self.satellite_array[1]

    @property
    def has_estimation_errors(self) -> bool:
        """Whether either error radius is above zero."""
        return self.error_radius_bob > 0 or self.error_radius_warden > 0

    @property
    def has_station_errors(self) -> bool:
        """Whether the calibration error, the shared scattering or the wardens' position error is above zero."""
        return self.calibration_error > 0 or self.shared_scattering > 0 or self.warden_position_error_deg > 0

    def without_station_errors(self) -> "Scenario":
        """Return the scenario as a designer sees it who is unaware of those three errors."""
        return self.replace(**dict.fromkeys(STATION_ERROR_KEYS, 0.0))


KEYS: dict[str, Key] = {name: field.metadata[0] for name, field in Scenario.model_fields.items()}


def read_setting(name: str, value: object) -> Any:
    """Return the clean value of one key, or raise an `InputError` that names the key."""
    if name not in KEYS:
        raise unknown_name("key", name, KEYS)
    try:
        return KEYS[name].read(value)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def require_supported(scenario: Scenario, method: str = "exact") -> None:
    """Refuse, by name, what cannot be solved or audited together with the station's errors."""
    if not scenario.has_station_errors:
        return
    errors = " or ".join(name for name in STATION_ERROR_KEYS if getattr(scenario, name))
    if radii := " and ".join(name for name in ("error_radius_bob", "error_radius_warden") if getattr(scenario, name)):
        raise InputError(
            f"{radii} cannot be combined with {errors}: a radius asks for the worst case, but a station's errors "
            "are averaged over. Set one kind to 0."
        )
    if method == "paper":
        raise InputError(f"method 'paper' cannot be combined with {errors}, which the paper leaves out. Use 'exact'.")
    if scenario.warden_position_error_deg and scenario.alice_elements > limits.DENSE_ELEMENTS:
        raise InputError(
            f"alice_array has {scenario.alice_elements:,} elements; with warden_position_error_deg above 0 the limit "
            f"is {limits.DENSE_ELEMENTS:,}."
        )


def require_scenario(scenario: object) -> None:
    """Refuse anything but a `Scenario`, such as a plain dict or swapped arguments."""
    if not isinstance(scenario, Scenario):
        raise InputError(f"scenario must be a covertkit.Scenario; got {type(scenario).__name__}.")
