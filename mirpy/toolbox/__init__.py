"""MIRtoolbox's functions other than those of pulse clarity, and its sets of features."""
