"""Beyond the paper: what a random code of finite length carries to Bob, and how large it must be to stay hidden."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import log_ndtr

from ..errors import InputError

_SCORES = np.linspace(-8, 8, 1601)
_WEIGHTS = np.exp(-(_SCORES**2) / 2) / np.exp(-(_SCORES**2) / 2).sum()


def decoding_error(energy: float, bits: int) -> float:
    """Return the error probability of a code with 2^bits random Gaussian codewords, for a faint signal.

    `energy` is N times Bob's SNR. Long random codewords are nearly orthogonal, so Bob's score for the one sent is
    normal with mean √(2 · energy), and the others are standard normal. He errs when one of them is the highest.
    """
    if bits == 0:
        return 0.0
    score = _SCORES + np.sqrt(2 * energy)
    log_rivals = bits * np.log(2) + np.log1p(-(0.5**bits))
    # The logarithm of −ln Φ(score), which far out equals that of 1 − Φ(score).
    log_risk = np.where(score > 8, log_ndtr(-score), np.log(-log_ndtr(np.minimum(score, 8))))
    return float(_WEIGHTS @ -np.expm1(-np.exp(np.minimum(log_rivals + log_risk, 10))))


def code_bits(energy: float, error: float = 0.01) -> int:
    """Return the most whole bits that such a code carries with an error probability of at most `error`.

    >>> code_bits(12.0)
    5
    """
    if not (0 <= energy < 1e15 and 0 < error < 0.5):
        raise InputError("energy must be from 0 to 1e15, and error above 0 and below 0.5.")
    fits, fails = 0, int(energy / np.log(2)) + 4
    while fails - fits > 1:
        middle = (fits + fails) // 2
        fits, fails = (middle, fails) if decoding_error(energy, middle) <= error else (fits, middle)
    return fits


def codebook_advantage(warden_snr: ArrayLike, samples: int, bits: float) -> float:
    """Return a bound on what a warden gains by knowing a codebook of L = 2^bits words, all equally likely to be sent.

    Averaged over random codebooks, it gains at most (1 + β)^N / (2√L), and never more than 1. `warden_snr` holds
    equally likely values of β. Give draws of the fading and noise, not their mean: the rare strong blocks decide.
    """
    logs = samples * np.log1p(warden_snr) - (1 + bits / 2) * np.log(2)
    return float(np.mean(np.exp(np.minimum(logs, 0))))


def disguise_bits(warden_snr: ArrayLike, samples: int, extra_advantage: float = 0.001) -> float:
    """Return log₂ of a number of codewords that holds `codebook_advantage` to `extra_advantage`.

    That many are enough, and fewer may do. A single `warden_snr` stands for a channel that does not fade.

    >>> round(disguise_bits(2.5e-5, 10**6)), round(disguise_bits([0, 5e-5], 10**6))
    (90, 160)
    """
    snrs = np.asarray(warden_snr, dtype=float)
    weakest, strongest = 2 * (samples * np.log1p([snrs.min(), snrs.max()]) - np.log(2 * extra_advantage)) / np.log(2)
    if snrs.size == 1 or not extra_advantage < 1:
        return float(strongest)
    return float(
        brentq(lambda bits: codebook_advantage(snrs, samples, bits) - extra_advantage, weakest - 1, strongest + 1)
    )
