"""The few facts about a file that the decoders do not tell, or tell too late."""

import os
from collections.abc import Iterator
from typing import BinaryIO, Literal

MOST_PARTS = 1000  # tags or chunks looked at before the audio; our choice
MPEG_IN_WAV = (0x50, 0x55)  # the format codes of layers I and II, and of layer III
ASF_MAGIC = bytes.fromhex("3026b275")  # ASF is the container of WMA
ASF_PROPERTIES = bytes.fromhex("a1dcab8c47a9cf118ee400c00c205365")  # the part that has the size
ASF_REACH = 2**20  # bytes searched for that part, which can follow cover art; our choice
OGG_HEADER = 27  # bytes
OGG_LONGEST_PAGE = OGG_HEADER + 255 + 255 * 255  # bytes
OGG_LAST_PAGE = 0x04  # a flag in the page header
# What programs that write to a pipe put in place of a size that they cannot know.
UNKNOWN_SIZES = (0x7F000008, 0x7FFFF000, 0x7FFFFFFF, 0x80000000, 0xFFFFFFFF, 2**63 - 1, 2**64 - 1)


def mpeg_container(file: BinaryIO) -> str | None:
    """FFmpeg's name for the container, if the file holds MPEG audio such as MP3."""
    start = _after_tags(file)
    head = _read(file, start, 2)
    # A frame starts with eleven set bits. AAC's does too, but has 0 where MPEG has its layer.
    if len(head) == 2 and head[0] == 0xFF and head[1] & 0xE0 == 0xE0 and head[1] & 0x06:
        return "mp3"
    for name, offset, _ in _chunks(file, start):
        if name == b"fmt ":
            return "wav" if _number(file, offset, 2, "little") in MPEG_IN_WAV else None
    return None


def mp3_states_length(file: BinaryIO) -> bool:
    """Whether the first frame counts the others. If not, the length is a guess from the size."""
    first_frame = _read(file, _after_tags(file), 64)
    return any(mark in first_frame for mark in (b"Xing", b"Info", b"VBRI"))


def ogg_has_several_streams(file: BinaryIO) -> bool:
    """Whether an Ogg file ends in another stream than it starts with, as radio captures do."""
    page = _last_ogg_page(file)
    return bool(page) and page[14:18] != _read(file, 14, 4)


def is_cut_short(file: BinaryIO) -> bool:
    """Whether a WAV, RF64, Wave64, AIFF, CAF, AU, WMA, AVI or Ogg file lacks its stated end."""
    magic, size = _read(file, 0, 4), file.seek(0, os.SEEK_END)
    if magic == b"OggS":
        page = _last_ogg_page(file)
        return not (page and page[5] & OGG_LAST_PAGE)
    offset, length = _stated_audio(file, magic)
    return length not in UNKNOWN_SIZES and offset + length > size


def _stated_audio(file: BinaryIO, magic: bytes) -> tuple[int, int]:
    """The offset and length in bytes that the header gives to the audio; zeros if it has none."""
    if magic in (b".snd", b"dns."):
        order: Literal["big", "little"] = "big" if magic == b".snd" else "little"
        return _number(file, 4, 4, order), _number(file, 8, 4, order)
    # Wave64, AVI and WMA state the size of the whole file.
    if magic == b"riff":
        return 0, _number(file, 16, 8, "little")
    if magic == b"RIFF" and _read(file, 8, 4) == b"AVI ":
        return 8, _number(file, 4, 4, "little")
    if magic == ASF_MAGIC:
        found = _read(file, 0, ASF_REACH).find(ASF_PROPERTIES)
        return 0, _number(file, found + 40, 8, "little") if found >= 0 else 0
    for name, offset, length in _chunks(file, 0):
        if name in (b"data", b"SSND"):
            return offset, _number(file, 28, 8, "little") if magic == b"RF64" else length
    return 0, 0


def _chunks(file: BinaryIO, start: int) -> Iterator[tuple[bytes, int, int]]:
    """The name, offset and stated length of each chunk of a WAV, AIFF or CAF file."""
    magic, size = _read(file, start, 4), file.seek(0, os.SEEK_END)
    if magic not in (b"RIFF", b"RF64", b"RIFX", b"FORM", b"caff"):
        return
    order: Literal["big", "little"] = "little" if magic in (b"RIFF", b"RF64") else "big"
    offset, width, alignment = (start + 8, 8, 1) if magic == b"caff" else (start + 12, 4, 2)
    for _ in range(MOST_PARTS):
        body = offset + 4 + width
        if body > size:
            return
        length = _number(file, offset + 4, width, order)
        yield _read(file, offset, 4), body, length
        offset = body + length + length % alignment


def _after_tags(file: BinaryIO) -> int:
    """The offset of whatever follows the ID3 tags at the start of a file."""
    offset = 0
    for _ in range(MOST_PARTS):
        tag = _read(file, offset, 10)
        if len(tag) < 10 or not tag.startswith(b"ID3"):
            break
        offset += 10 + sum((byte & 0x7F) << 7 * i for i, byte in enumerate(reversed(tag[6:])))
    return offset


def _last_ogg_page(file: BinaryIO) -> bytes:
    """The header of the last whole page of an Ogg file; empty if there is none near the end."""
    if _read(file, 0, 4) != b"OggS":
        return b""
    reach = 2 * OGG_LONGEST_PAGE
    tail = _read(file, max(0, file.seek(0, os.SEEK_END) - reach), reach)
    start = len(tail) - OGG_HEADER + 5
    while (start := tail.rfind(b"OggS\0", 0, max(start, 0))) >= 0:
        table = start + OGG_HEADER
        body = table + tail[table - 1]
        if body + sum(tail[table:body]) <= len(tail):
            return tail[start:table]
    return b""


def _number(file: BinaryIO, offset: int, width: int, order: Literal["big", "little"]) -> int:
    return int.from_bytes(_read(file, offset, width), order)


def _read(file: BinaryIO, offset: int, count: int) -> bytes:
    file.seek(offset)
    return file.read(count)
