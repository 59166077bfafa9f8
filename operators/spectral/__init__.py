"""Sound by frequency: spectra, the STFT and the CQT, filter banks, levels and separation."""
