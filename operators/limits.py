"""The largest input that mirpy accepts. Each limit is our choice, far above real use.

They exist so that a corrupt header or a slip of the keyboard is refused at once, and does not
run for days or fill the memory.
"""

from operators.errors import MirpyError

MIN_RATE = 1_000  # Hz
MAX_RATE = 768_000  # Hz
MAX_CHANNELS = 256
MAX_DURATION = 24 * 3600  # seconds
MAX_AMPLITUDE = 1e12  # above any integer scale, and its square still fits in float32
MAX_GRID = 100_000_000  # points in time
MAX_PATHS = 200_000
MAX_TABLE_BYTES = 500_000_000  # of a table of ratings or predictors, also once unpacked
MAX_TABLE_CELLS = 25_000_000


def check_audio(name: str, rate: float, channels: int, frames: int | None) -> None:
    """Refuse a recording past the limits. `frames` is None when its length is not known."""
    if not MIN_RATE <= rate <= MAX_RATE:
        raise MirpyError(
            f"{name} has a sampling rate of {rate:g} Hz; mirpy reads {MIN_RATE} to {MAX_RATE} Hz."
        )
    if channels > MAX_CHANNELS:
        raise MirpyError(f"{name} has {channels} channels; mirpy reads at most {MAX_CHANNELS}.")
    if frames is not None and frames / rate > MAX_DURATION:
        raise MirpyError(
            f"{name} lasts {frames / rate / 3600:.1f} hours; mirpy reads at most "
            f"{MAX_DURATION // 3600}. Split it into shorter files."
        )
