"""Real and imaginary parts that a file keeps in two arrays."""

import re
from collections.abc import Collection, Iterator

from .stored import StoredArray, from_parts

# A name for a real part, and what to put in its place to get the imaginary part's.
_PARTNERS = {"real": ("imag", "imaginary", "img"), "re": ("im",), "r": ("i",), "i": ("q",)}
_PARTNERS |= dict.fromkeys(("inphase", "in-phase", "in_phase"), ("quadrature",))


def pair_names(names: Collection[str]) -> Iterator[tuple[str, str, str]]:
    """Yield the stem and the two names of each pair such as H_real and H_imag, Hr and Hi, or re(h) and im(h).

    >>> list(pair_names(["H_re", "H_im", "chan.real", "chan.imag", "rho"]))
    [('H', 'H_re', 'H_im'), ('chan', 'chan.real', 'chan.imag')]
    """
    by_lower_case = {name.lower(): name for name in names if len(name) < 256}
    for lower, name in by_lower_case.items():
        for word, partners in _PARTNERS.items():
            for match in re.finditer(word, lower):
                before, after = lower[: match.start()], lower[match.end() :]
                if len(word) == 1 and before[-1:].isalpha() and after[:1].isalpha():
                    continue  # A lone letter inside a word marks nothing.
                for partner in filter(None, (by_lower_case.get(before + other + after) for other in partners)):
                    yield (name[: match.start()] + name[match.end() :]).strip("_.() "), name, partner


def can_join(real: StoredArray, imaginary: StoredArray) -> bool:
    """Return whether two arrays are real and of one shape."""
    return real.shape == imaginary.shape and all(part.is_numeric and not part.is_complex for part in (real, imaginary))


def join(real: StoredArray, imaginary: StoredArray) -> StoredArray:
    """Describe the complex array that two parts make."""
    return real._replace(load=lambda: from_parts(real.load(), imaginary.load()), is_complex=True, is_plain=False)
