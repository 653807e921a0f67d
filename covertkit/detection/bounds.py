"""Lemma 1, Lemma 2 and Theorem 1: the paper's bounds on a warden's DEP."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammainc, gammaincc

from ..units import Array
from .detector import Detector, Optimum, as_thresholds
from .fading import Fading, nakagami_m


def lemma1_missed_detection(detector: Detector, threshold: ArrayLike, as_printed: bool = False) -> Array:
    """Return Lemma 1's lower bound on the missed detection under the Nakagami fit.

    The bound is ln(τ/σ_lb) / (2 ln ρ) · [P(m, μ) − (m/μ) P(m + 1, μ)], with μ = m (τ − σ_lb) / ω and P the
    regularised lower incomplete gamma function. It holds for τ ≤ σ_ub, so it is held at that value beyond;
    `as_printed` lets it run on.
    """
    threshold = as_thresholds(threshold)
    if not detector.has_signal or detector.noise_uncertainty == 1:
        return detector.missed_detection(threshold, "nakagami")
    floor, m = detector.noise_floor, nakagami_m(detector.kappa)
    excess = np.clip(threshold, floor, np.inf if as_printed else detector.noise_ceiling) - floor
    mu = np.maximum(m * excess / detector.omega, 1e-200)
    share = np.maximum(gammainc(m, mu) - m / mu * gammainc(m + 1, mu), 0)
    return np.log1p(excess / floor) / detector.log_span * share


def lemma1_dep(detector: Detector, threshold: ArrayLike, as_printed: bool = False) -> Array:
    """Return the false alarm plus Lemma 1's bound on the missed detection."""
    return detector.false_alarm(threshold) + lemma1_missed_detection(detector, threshold, as_printed)


def lemma2_curves(detector: Detector, excess: ArrayLike) -> tuple[Array, Array]:
    """Return the falling and the rising curve of Lemma 2 at τ = σ_lb + `excess`, for ω > 0.

    They are μ Γ(m, μ) / γ(m + 1, μ) and ν = τ ln(τ/σ_lb) / (τ − σ_lb) − 1.
    """
    m, excess = nakagami_m(detector.kappa), np.asarray(excess, dtype=float)
    mu, x = m * excess / detector.omega, excess / detector.noise_floor
    with np.errstate(divide="ignore", over="ignore"):
        falling = mu / m * gammaincc(m, mu) / gammainc(m + 1, mu)
    # For a small x the closed form cancels, and its series does not.
    rising = np.where(x < 1e-4, x / 2 - x**2 / 6 + x**3 / 12, (1 + x) * np.log1p(x) / x - 1)
    return falling, rising


def lemma2_optimum(detector: Detector) -> Optimum:
    """Return Lemma 2's threshold min(τ′, σ_ub), where τ′ is the curves' crossing, and the bounded DEP there."""
    from scipy.optimize import bisect  # Slow to import, and seldom needed.

    if not detector.has_signal or detector.noise_uncertainty == 1:
        return detector.best("nakagami")

    def balance(log_excess: float) -> float:
        falling, rising = lemma2_curves(detector, np.exp(log_excess))
        return float(np.sign(falling - rising))

    excess = detector.noise_ceiling - detector.noise_floor
    if balance(np.log(excess)) < 0:
        start = 1e-3 * min(excess, detector.omega * max(Fading(detector.kappa, "nakagami").support[0], 1e-3))
        excess = float(np.exp(bisect(balance, np.log(start), np.log(excess), xtol=1e-14)))
    threshold = detector.noise_floor + excess
    return Optimum(threshold, float(lemma1_dep(detector, threshold)))


def covert_omega(noise_uncertainty: float, epsilon_warden: float) -> float:
    """Return 2 ε ln(ρ) / ρ: the largest mean signal power, over the nominal noise, that Theorem 1 calls covert."""
    return 2 * epsilon_warden * float(np.log(noise_uncertainty)) / noise_uncertainty


def theorem1_dep(detector: Detector) -> float:
    """Return Theorem 1's bound 1 − ω / (2 ln ρ · σ_lb) on the least DEP, or 0 where that is negative.

    It uses only the mean of S, so it holds under the Rician law and under the Nakagami fit.
    """
    if detector.noise_uncertainty == 1:
        return detector.best().dep
    return max(1 - detector.omega / covert_omega(detector.noise_uncertainty, 1.0), 0.0)
