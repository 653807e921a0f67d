"""Colours, the paper's figures for print, and a sweep's plot. The numerics never import this."""
