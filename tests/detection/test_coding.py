"""The size of a published codebook, when the warden's channel fades."""

import numpy as np
import pytest

from covertkit.detection.coding import codebook_advantage, disguise_bits


def test_one_snr_has_the_closed_form():
    assert disguise_bits(1.0, 10, 0.25) == pytest.approx(22)  # 2¹⁰ / (2 · 2¹¹) is a quarter.
    assert codebook_advantage(1.0, 10, 22) == pytest.approx(0.25)


def test_the_strong_blocks_decide_unless_they_are_rare_enough_to_give_away():
    snrs = np.r_[np.zeros(99), 1.0]
    assert disguise_bits(snrs, 100, 0.005) == pytest.approx(200)
    assert disguise_bits(snrs, 100, 0.01 + 0.99 / 64) == pytest.approx(10)
    assert codebook_advantage(snrs, 100, disguise_bits(snrs.mean(), 100, 0.005)) > 0.01
