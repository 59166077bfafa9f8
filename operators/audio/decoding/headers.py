"""The few facts about a file that the decoders do not tell, or tell too late."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import BinaryIO, Literal

from operators.audio.decoding.spliced import patched, read, size_of, spliced

Order = Literal["big", "little"]

SCAN = 2**20  # bytes searched at a time
CHUNKED = (b"RIFF", b"RF64", b"RIFX", b"FORM", b"caff")
FLAC_COMMENTS = 4  # the kind of part that names the program that wrote the file
OGG_FIRST_PAGE = b"OggS\0\2" + bytes(8)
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
    head = read(file, start, 2)
    # A frame starts with eleven set bits. AAC's does too, but has 0 where MPEG has its layer.
    if len(head) == 2 and head[0] == 0xFF and head[1] & 0xE0 == 0xE0 and head[1] & 0x06:
        return "mp3"
    for name, offset, _ in chunks(file, start):
        if name == b"fmt ":
            return "wav" if number(file, offset, 2, "little") in MPEG_IN_WAV else None
    return None


def mp3_states_length(file: BinaryIO) -> bool:
    """Whether the first frame counts the others. If not, the length is a guess from the size."""
    first_frame = read(file, _after_tags(file), 64)
    return any(mark in first_frame for mark in (b"Xing", b"Info", b"VBRI"))


def without_tags(file: BinaryIO, *, keep_first: bool = False) -> BinaryIO:
    """A file without the ID3 and APE tags around it, which can hold megabytes of pictures."""
    start, end = 0 if keep_first else _after_tags(file), size_of(file)
    if read(file, _after_tags(file), 4) not in CHUNKED:
        end = _before_tags(file)
    return file if (start, end) == (0, size_of(file)) else spliced(file, range(start, end))


def ogg_links(file: BinaryIO) -> list[range]:
    """The bytes of each stream, or group of streams, in a row. Radio captures have several."""
    starts: list[int] = []
    following, size = -1, size_of(file) * (read(file, 0, 4) == b"OggS")
    for offset in range(0, size, SCAN):
        for found in re.finditer(
            OGG_FIRST_PAGE, read(file, offset, SCAN + len(OGG_FIRST_PAGE) - 1)
        ):
            page = offset + found.start()
            starts += [page] * (page != following)  # first pages that touch are of one group
            table = read(file, page + OGG_HEADER, number(file, page + OGG_HEADER - 1, 1, "big"))
            following = page + OGG_HEADER + len(table) + sum(table)
    return [range(start, stop) for start, stop in pairwise([*starts, size])]


def ogg_is_multiplexed(file: BinaryIO) -> bool:
    """Whether an Ogg file begins with several streams at once, as a film does."""
    return read(file, 0, 4096).count(OGG_FIRST_PAGE) > 1 and len(ogg_links(file)) == 1


def flac_start(file: BinaryIO) -> Literal["plain", "remuxed", "midway"]:
    """Whether the frames of a FLAC file may have been copied from another, or surely were.

    Such a file keeps the other's length and the numbers of its frames, so a seek goes astray.
    """
    offset, is_remuxed = 4, False
    for _ in range(MOST_PARTS * (read(file, 0, 4) == b"fLaC")):
        kind = number(file, offset, 1, "big")
        is_remuxed |= kind & 0x7F == FLAC_COMMENTS and read(file, offset + 8, 4) == b"Lavf"
        offset += 4 + number(file, offset + 1, 3, "big")
        if kind & 0x80:  # the last part before the frames
            return (
                "midway" if number(file, offset + 4, 1, "big") else ("plain", "remuxed")[is_remuxed]
            )
    return "plain"


def without_flac_length(file: BinaryIO) -> tuple[BinaryIO, int]:
    """A FLAC file that states no length, and the length that it stated."""
    others, length = divmod(number(file, 18, 8, "big"), 2**36)
    return patched(file, 18, (others << 36).to_bytes(8)), length


def is_cut_short(file: BinaryIO) -> bool:
    """Whether a WAV, RF64, Wave64, AIFF, CAF, AU, WMA, AVI or Ogg file lacks its stated end."""
    magic, size = read(file, 0, 4), size_of(file)
    if magic == b"OggS":
        page = _last_ogg_page(file)
        return not (page and page[5] & OGG_LAST_PAGE)
    offset, length = _stated_audio(file, magic)
    return length not in UNKNOWN_SIZES and offset + length > size


def _stated_audio(file: BinaryIO, magic: bytes) -> tuple[int, int]:
    """The offset and length in bytes that the header gives to the audio; zeros if it has none."""
    if magic in (b".snd", b"dns."):
        order: Order = "big" if magic == b".snd" else "little"
        return number(file, 4, 4, order), number(file, 8, 4, order)
    # Wave64, AVI and WMA state the size of the whole file.
    if magic == b"riff":
        return 0, number(file, 16, 8, "little")
    if magic == b"RIFF" and read(file, 8, 4) == b"AVI ":
        return 8, number(file, 4, 4, "little")
    if magic == ASF_MAGIC:
        found = read(file, 0, ASF_REACH).find(ASF_PROPERTIES)
        return 0, number(file, found + 40, 8, "little") if found >= 0 else 0
    for name, offset, length in chunks(file, 0):
        if name in (b"data", b"SSND"):
            return offset, number(file, 28, 8, "little") if magic == b"RF64" else length
    return 0, 0


def chunks(file: BinaryIO, start: int) -> Iterator[tuple[bytes, int, int]]:
    """The name, offset and stated length of each chunk of a WAV, AIFF or CAF file."""
    magic, size = read(file, start, 4), size_of(file)
    if magic not in CHUNKED:
        return
    order: Order = "little" if magic in (b"RIFF", b"RF64") else "big"
    offset, width, alignment = (start + 8, 8, 1) if magic == b"caff" else (start + 12, 4, 2)
    for _ in range(MOST_PARTS):
        body = offset + 4 + width
        if body > size:
            return
        length = number(file, offset + 4, width, order)
        yield read(file, offset, 4), body, length
        offset = body + length + length % alignment


def _after_tags(file: BinaryIO) -> int:
    """The offset of whatever follows the ID3 tags at the start of a file."""
    offset = 0
    for _ in range(MOST_PARTS):
        tag = read(file, offset, 10)
        if len(tag) < 10 or not tag.startswith(b"ID3"):
            break
        offset += 10 + _seven_bits(tag[6:]) + 10 * bool(tag[5] & 0x10)  # it may have a footer
    return offset


def _last_ogg_page(file: BinaryIO) -> bytes:
    """The header of the last whole page of an Ogg file; empty if there is none near the end."""
    if read(file, 0, 4) != b"OggS":
        return b""
    reach = 2 * OGG_LONGEST_PAGE
    tail = read(file, max(0, size_of(file) - reach), reach)
    start = len(tail) - OGG_HEADER + 5
    while (start := tail.rfind(b"OggS\0", 0, max(start, 0))) >= 0:
        table = start + OGG_HEADER
        body = table + tail[table - 1]
        if body + sum(tail[table:body]) <= len(tail):
            return tail[start:table]
    return b""


def _before_tags(file: BinaryIO) -> int:
    """The offset of the ID3 and APE tags at the end of a file."""
    end = size_of(file)
    for _ in range(MOST_PARTS):
        if read(file, end - 32, 8) == b"APETAGEX":
            has_header = number(file, end - 12, 4, "little") >> 31
            length = number(file, end - 20, 4, "little") + 32 * has_header
        elif read(file, end - 10, 3) == b"3DI":
            length = 20 + _seven_bits(read(file, end - 4, 4))
        else:
            length = 128 * (read(file, end - 128, 3) == b"TAG")
        if not 0 < length < end:
            break
        end -= length
    return end


def _seven_bits(field: bytes) -> int:
    return sum((byte & 0x7F) << 7 * i for i, byte in enumerate(reversed(field)))


def number(file: BinaryIO, offset: int, width: int, order: Order) -> int:
    """The unsigned integer at `offset`."""
    return int.from_bytes(read(file, offset, width), order)
