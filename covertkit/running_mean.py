"""Running means and spreads, and the confidence interval of a mean."""

from typing import Any, NamedTuple

import numpy as np
from scipy.special import stdtrit

from .units import Array


class Estimate(NamedTuple):
    """A simulated value, with the ends of its confidence interval."""

    value: Any
    low: Any
    high: Any


class Moments(NamedTuple):
    """The size, mean and summed squared deviation of a sample."""

    size: int = 0
    mean: float = 0.0
    squares: float = 0.0

    @classmethod
    def of(cls, sample: Array) -> "Moments":
        """Summarise a sample."""
        return cls(len(sample), float(sample.mean()), float(sample.var() * len(sample)))

    def merge(self, other: "Moments") -> "Moments":
        """Summarise two samples together."""
        size, shift = self.size + other.size, other.mean - self.mean
        squares = self.squares + other.squares + shift**2 * self.size * other.size / size
        return Moments(size, self.mean + shift * other.size / size, squares)

    @property
    def standard_deviation(self) -> float:
        """The sample standard deviation; NaN for a single value."""
        return float(np.sqrt(self.squares / (self.size - 1))) if self.size > 1 else np.nan

    def estimate(self) -> Estimate:
        """Return the mean with Student's 95% interval."""
        half_width = float(stdtrit(max(self.size - 1, 1), 0.975) * self.standard_deviation / np.sqrt(self.size))
        return Estimate(self.mean, self.mean - half_width, self.mean + half_width)
