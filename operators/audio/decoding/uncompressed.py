"""Uncompressed files whose headers mislead: about their size, or about what their samples are."""

import re
import struct
from dataclasses import dataclass
from typing import BinaryIO

from operators.audio.decoding.decoder import Undecodable
from operators.audio.decoding.headers import UNKNOWN_SIZES, Order, chunks, number
from operators.audio.decoding.spliced import patched, read, size_of, spliced

WRAP = 2**32  # at which a size of four bytes starts over
# Our choices, in bytes.
SLACK = 4096  # after the stated end, which are padding whatever they hold
REACH = 2**18  # searched for compressed sound, or for anything but zeros
# What may follow the samples: a chunk with a name of letters, or a tag.
FOLLOWER = re.compile(rb"\0?(?:ID3|TAG|APETAGEX|(?P<name>[A-Za-z_][\w ]{3}))")
W64_DATA = b"data\xf3\xac\xd3\x11"
# How the frames of each compressed format begin when they are passed off as 16-bit samples.
BURSTS = {
    b"\x72\xf8\x1f\x4e": "spdif",
    b"\xff\x1f\x00\xe8": "dts",
    b"\xfe\x7f\x01\x80": "dts",
    b"\x7f\xfe\x80\x01": "dts",
}


@dataclass(frozen=True)
class _Size:
    """A field of the header that states how many bytes there are from `start` on."""

    offset: int
    width: int
    order: Order
    start: int


def with_true_size(file: BinaryIO) -> tuple[BinaryIO, bool]:
    """A file whose header counts all its samples; and whether it had counted just some of them.

    A size that is zero, a placeholder, or has wrapped around is mended without doubt.
    """
    sizes, size = _sizes(file), size_of(file)
    if not sizes or (own := sizes[0]).start >= size:
        return file, False
    stated, room = number(file, own.offset, own.width, own.order), size - own.start
    is_unknown = (
        stated in UNKNOWN_SIZES or stated <= 24
    )  # the least that a chunk's own header takes
    wrapped = room - (room - stated) % WRAP
    if stated >= room or _is_end(file, own.start + stated, own.order, is_unknown):
        return file, False
    is_wrapped = wrapped > stated and _is_end(file, own.start + wrapped, own.order, False)
    return _resized(file, sizes, own.start + wrapped if is_wrapped else size), not (
        is_unknown or is_wrapped
    )


def _sizes(file: BinaryIO) -> list[_Size]:
    """That of the samples, and then any that includes it."""
    magic = read(file, 0, 4)
    order: Order = "little" if magic in (b"RIFF", b"RF64", b"riff", b"dns.") else "big"
    if magic in (b".snd", b"dns."):
        return [_Size(8, 4, order, number(file, 4, 4, order))]
    if magic == b"riff" and (found := read(file, 0, REACH).find(W64_DATA)) > 0:
        return [_Size(found + 16, 8, order, found), _Size(16, 8, order, 0)]
    for name, start, _ in chunks(file, 0):
        if name in (b"data", b"SSND"):
            if magic == b"RF64":
                return [_Size(28, 8, order, start), _Size(20, 8, order, 8)]
            if magic == b"caff":
                return [_Size(start - 8, 8, order, start)]
            return [_Size(start - 4, 4, order, start), _Size(4, 4, order, 8)]
    return []


def _is_end(file: BinaryIO, offset: int, order: Order, is_unknown: bool) -> bool:
    """Whether what follows `offset` is something other than more samples."""
    rest = size_of(file) - offset
    if found := FOLLOWER.match(read(file, offset, 16)):
        if not found["name"]:
            return True
        field = offset + found.end() + {b"caff": 4, b"riff": 12}.get(read(file, 0, 4), 0)
        if number(file, field, 4, order) <= rest:
            return True
    if is_unknown or rest <= SLACK:
        return rest < 2 if is_unknown else True
    places = (offset, offset + rest // 2, offset + max(rest - REACH, 0))
    return not any(read(file, place, REACH).strip(b"\0") for place in places)


def _resized(file: BinaryIO, sizes: list[_Size], end: int) -> BinaryIO:
    magic, start = read(file, 0, 4), sizes[0].start
    if magic == b"RIFF" and end >= WRAP:
        formats = [
            range(at - 8, at + n + n % 2) for name, at, n in chunks(file, 0) if name == b"fmt "
        ]
        rest = 48 + sum(map(len, formats[:1]))
        head = struct.pack(
            "<4sI8sIQQQI", b"RF64", WRAP - 1, b"WAVEds64", 28, rest + end - start, end - start, 0, 0
        )
        return spliced(file, head, *formats[:1], b"data" + b"\xff" * 4, range(start, end))
    for size in sizes:
        length = end - size.start
        if length >= 256**size.width:
            if magic not in (b".snd", b"dns."):
                raise Undecodable("it is longer than its header can state")
            length = WRAP - 1  # which stands for "to the end"
        file = patched(file, size.offset, length.to_bytes(size.width, size.order))
    return file


def disguised(file: BinaryIO) -> tuple[BinaryIO, str, float] | None:
    """AC-3 or DTS that a WAV file calls samples: its bytes, its format, and when it starts."""
    rate = 0
    for name, start, length in chunks(file, 0):
        if name == b"fmt " and number(file, start, 2, "little") in (1, 0xFFFE):
            rate = number(file, start + 8, 4, "little")  # in bytes a second
        elif name == b"data" and rate:
            head, end = read(file, start, REACH), min(start + length, size_of(file))
            if head.startswith(b"\x0b\x77") and head.count(head[:2]) > len(head) // 4096:
                return spliced(file, range(start, end)), "ac3", 0.0
            for mark, container in BURSTS.items():
                if (first := head.find(mark)) >= 0 and head.find(
                    mark, first + 1, first + 2**15
                ) > 0:
                    return spliced(file, range(start + first, end)), container, first / rate
    return None
