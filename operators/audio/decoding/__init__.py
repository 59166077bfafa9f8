"""Reading audio files: any format in, blocks of mono float64 samples out."""

from operators.audio.decoding.recording import Recording, open_recording

__all__ = ["Recording", "open_recording"]
