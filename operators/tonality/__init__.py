"""Pitch, chroma and key."""
