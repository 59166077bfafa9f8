"""Regressors: features on the time grid of a scanner or an amplifier."""
