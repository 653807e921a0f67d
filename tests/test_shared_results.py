"""Results that a test run's processes share are the ones that each would compute."""

import numpy as np

from covertkit import shared_results
from covertkit.experiments import figures


def test_shared_rates_are_the_same_and_are_told_apart_by_every_key(table_1, tmp_path, monkeypatch):
    def rates():
        figures._rates.cache_clear()
        scenarios = table_1, table_1.replace(rician_k=7 + 1e-9), table_1.replace(calibration_error=0.1)
        return np.array([figures.rates_at(scenario, "ob", "exact", 2, 0) for scenario in scenarios])

    alone = rates()
    monkeypatch.setenv(shared_results.VARIABLE, str(tmp_path))
    assert (rates() == alone).all() and len(list(tmp_path.iterdir())) == 3
    monkeypatch.delattr(figures, "solve")
    assert (rates() == alone).all()
