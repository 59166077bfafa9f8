"""Pulse clarity (Lartillot et al. 2008): the flowchart, its descriptors, presets and models."""
