"""Films and encoded files, made with PyAV."""

from fractions import Fraction

import av
import numpy as np

RATE = 48000
FRAME = 1152


def beeps(times, seconds):
    """A sharp tone of 20 ms at each time."""
    samples = np.zeros(round(seconds * RATE))
    for time in times:
        samples[round(time * RATE) :][:960] = 0.5 * np.cos(np.arange(960) / 4)
    return samples


def first_after(samples, time):
    """When the first loud sample comes, from `time` on."""
    return time + np.argmax(np.abs(samples[round(time * RATE) :]) > 0.2) / RATE


def write(path, codec, *tracks, seconds=0, default=None, clock=0, container=None, jitter=0):
    """Each track is a list of (time, samples). There are `seconds` of picture, from `clock` on."""
    random, packets = np.random.default_rng(0), []
    with av.open(str(path), "w", container) as file:
        kind = "mpeg2video" if str(path).endswith(".ts") else "mpeg4"
        picture = file.add_stream(kind, 25, width=16, height=16) if seconds else None
        streams = [file.add_stream(codec, RATE, layout="mono") for _ in tracks]
        if default is not None:
            streams[default].disposition = av.stream.Disposition.default.value
        for index in range(25 * seconds):
            frame = av.VideoFrame.from_ndarray(np.zeros((16, 16, 3), np.uint8), "rgb24")
            frame.pts, frame.time_base = 25 * clock + index, Fraction(1, 25)
            packets += picture.encode(frame)
        packets += picture.encode() if picture else []
        for stream, pieces in zip(streams, tracks, strict=True):
            for time, samples in pieces:
                for first in range(0, len(samples), FRAME):
                    part = np.round(samples[None, first : first + FRAME] * 2**15).astype(np.int16)
                    frame = av.AudioFrame.from_ndarray(part, "s16", "mono")
                    stray = random.uniform(-jitter, jitter) * bool(first)
                    frame.rate, frame.time_base = RATE, Fraction(1, RATE)
                    frame.pts = round((clock + time + stray) * RATE) + first
                    packets += stream.encode(frame)
            packets += stream.encode()
        file.mux(sorted(packets, key=lambda packet: packet.dts * packet.time_base))
    return path


def copy(source, target, start=0.0):
    """The packets from `start` seconds on, with no new encoding."""
    with av.open(str(source)) as old, av.open(str(target), "w") as new:
        stream = new.add_stream_from_template(old.streams.audio[0])
        for packet in old.demux(audio=0):
            if packet.dts is not None and packet.pts * packet.time_base >= start:
                packet.stream = stream
                new.mux(packet)
    return target
