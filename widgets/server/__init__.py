"""The server behind `covertkit serve`: Voilà, with pages that are finished before their kernels start.

Each chapter is run once, and its outputs are kept (`recordings`). A reader gets that text at once (`pages`), and a
kernel of their own (`readers`, `kernels`) that builds only the explorers, which Voilà's front end puts in their slots.
"""
