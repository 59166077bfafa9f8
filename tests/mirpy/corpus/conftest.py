import pytest
import soundfile

from tests.signals import clicks


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """``music/``, with loops at 80, 100 and 120 BPM at mixed rates, and two bad files."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "music" / "more").mkdir(parents=True)
    for name, bpm, rate in [
        ("a.wav", 80, 8000),
        ("b.FLAC", 100, 44100),
        ("more/c.ogg", 120, 22050),
    ]:
        soundfile.write(f"music/{name}", clicks(bpm, rate, duration=5).source, rate)
    for name, text in [
        ("empty.wav", ""),
        ("text.mp3", "no music"),
        ("notes.txt", "."),
        ("._a.wav", "."),
    ]:
        (tmp_path / "music" / name).write_text(text)
    return "music"
