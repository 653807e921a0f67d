"""Rates and DEPs from a separate implementation."""

import json
from pathlib import Path

import numpy as np
import pytest

import covertkit as ck

REFERENCE = json.loads((Path(__file__).parents[1] / "data" / "reference-values.json").read_text())


@pytest.mark.parametrize("row", REFERENCE["designs"], ids=lambda row: row["name"])
def test_rates(row):
    scenario, channel = (
        ck.Scenario(**row["scenario"]),
        np.array(row["channel_real"]) + 1j * np.array(row["channel_imag"]),
    )
    assert {scheme: ck.solve(scenario, channel, scheme).rate for scheme in ck.SCHEMES} == pytest.approx(
        row["rates"], rel=1e-5
    )


@pytest.mark.parametrize("row", REFERENCE["rician_dep"])
def test_least_deps(row):
    detector = ck.detection.Detector(row["noise_uncertainty"], row["omega_over_noise"], row["kappa"])
    assert detector.best().dep == pytest.approx(row["least_dep"], abs=1e-5)
