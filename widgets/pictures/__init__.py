"""Plots and drawings that several chapters share."""
