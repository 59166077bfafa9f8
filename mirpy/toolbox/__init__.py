"""MIRtoolbox's functions other than those of pulse clarity, and its sets of features."""

# The module of each feature, so that none is imported before it is asked for.
_NAMES = {
    "audio": ("rms zerocross "),
    "timbre": (
        "spectrum centroid spread skewness kurtosis brightness rolloff entropy flatness "
        "flux roughness regularity mfcc novelty "
    ),
    "tonality": (
        "chromagram keystrength key keyclarity mode tonalcentroid hcdf pitch inharmonicity "
    ),
    "rhythm": (
        "fluctuation fluctuationpeak fluctuationcentroid fluctuationentropy beatspectrum "
        "events attacktime "
    ),
}
FEATURES = {
    name: f"{__name__}.{module}" for module, names in _NAMES.items() for name in names.split()
}
