"""Loudness over time: envelopes, and the attacks and articulation that are read off them."""
