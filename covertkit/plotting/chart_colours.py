"""The colour of each role that a line of the paper's figures can have, on the screen and in print."""

from .theme import FIT, INK, LEMMA, SCHEME_COLOURS, THEOREM

COLOURS = SCHEME_COLOURS | {
    "ink": INK,
    "fit": FIT,
    "lemma": LEMMA,
    "theorem": THEOREM,
    # Three sizes of one setting, from Paul Tol's high-contrast set, which also differ in grey.
    "low": "#004488",
    "middle": "#BB5566",
    "high": "#C99000",
}
