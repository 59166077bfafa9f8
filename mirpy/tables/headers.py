"""What the headers of users' tables mean. Every word list here is our choice."""

import re
from collections.abc import Iterable

# In order of preference, for a table that has several.
CLIP = (
    *("file", "filename", "filepath", "path", "audiofile", "soundfile", "clip", "clipname"),
    *("clipid", "fileid", "stimulus", "stimuli", "stimulusid", "stim", "excerpt", "audio"),
    *("sound", "track", "trackid", "song", "songid", "sample", "recording"),
)
CLIP_WORD = "clip|stimulus|stimuli|stim|excerpt|audio|sound|track|song|sample|recording|file"
_COMPOUND = re.compile(rf"({CLIP_WORD}|wav)+(id|name|no|nr|num|number|code|path|url|#)")
_TWO_WORDS = re.compile(rf"({CLIP_WORD}|wav|music)(file|clip|stimulus|excerpt|track)")
MAYBE_CLIP = ("item", "name", "title", "id")  # these could also name a rater
_PERSON = "rater|listener|participant|subject|subj|judge|annotator|respondent|assessor|worker|user"
RATER = re.compile(
    rf"({_PERSON}|person)(private|public)?(id|name|no|nr|number|code)?|(prolific)?pid|(response|run)id"
)
SCALE = re.compile("scale|question|attribute|dimension|variable|measure|feature|task")
TEXT = re.compile(
    "warning|error|comments?|notes?|remarks?|set|group|genre|artist|album|condition|date|timestamp"
)
RATING = re.compile("(mean|average|avg)?(ratings?|score|response|value)?(mean)?")
# Numbers that stand beside ratings and are none themselves.
BESIDE = re.compile(
    "(ratings?)?(sd|std|stdev|stddev|se|sem|var|variance|n|count|min|max)|n?raters|nratings"
    "|id|index|no|nr|row|trial|order|block|session|repetition|age|rt|duration|year"
)
SUMMARY = re.compile("(row)?(mean|average|avg|total|sum|sd|median|mdn)(score|rating)?:?")
# A program numbers these by their place in it, which need not be the clip's number.
QUESTION = re.compile(r"(q|qid|question|v|var|item|col|column)\d+|q\d+#\d+")
# What survey and experiment software records of a person or a trial.
SUBMITTED = re.compile("timestamp|(start|end|submit|recorded)(date|time)|submittedat")
RECORDED = re.compile(
    r"status|progress|finished|consent|gender|sex|collectorid|lastpage|seed|framerate|unnamed:\d+"
    r"|duration\(.*|location.*|.*this(rep|trial)?(n|index)|(trial|event)(index|number|no|nr)"
    r"|(slider|keyresp\d*|response|rating)rt|.*(reactiontime|responsetime|started|stopped)"
    r"|timeelapsed"
)
# One rater's column: "r1", "S01", "7", "rater A", also with a scale, as "speed_r1" or "r1_speed".
_ONE_RATER = rf"(?:({_PERSON}|r|s|p)[ _.#-]*\d+|({_PERSON})[ _.-]+[a-z])"
_SCALE_FIRST = re.compile(rf"(?:(?P<scale>.+?)[ _.-]+)??{_ONE_RATER}", re.IGNORECASE)
_SCALE_LAST = re.compile(rf"{_ONE_RATER}[ _.-]+(?P<scale>.+)", re.IGNORECASE)


def plain(header: object) -> str:
    """A header in lower case, without spaces or joining marks."""
    return re.sub(r"[\s_.-]+", "", str(header)).casefold()


def matching(pattern: re.Pattern[str], headers: Iterable[str]) -> list[str]:
    """The headers that are one of the pattern's words."""
    return [header for header in headers if pattern.fullmatch(plain(header))]


def clip_header(headers: Iterable[str], words: Iterable[str] = CLIP + MAYBE_CLIP) -> str | None:
    """The header that most clearly stands over clip names, if any does."""
    known = {plain(header): header for header in reversed(list(headers))}
    return next((known[word] for word in words if word in known), None)


def names_clips(header: str) -> bool:
    """Whether the header says beyond doubt that it stands over clips, as ``TrackNo`` does."""
    word = plain(header)
    return word in CLIP or bool(_COMPOUND.fullmatch(word) or _TWO_WORDS.fullmatch(word))


def clip_headers(headers: Iterable[str]) -> list[str]:
    """The headers that name clips, the clearest first."""
    order = {word: place for place, word in enumerate(CLIP)}
    return sorted(filter(names_clips, headers), key=lambda h: order.get(plain(h), len(CLIP)))


def is_aside(header: str) -> bool:
    """Whether the header is that of a count, a time or the like, which nobody rated."""
    return any(kind.fullmatch(plain(header)) for kind in (BESIDE, RECORDED, SUBMITTED))


def rater_columns(headers: Iterable[str]) -> dict[str, list[str]]:
    """For each scale, the columns that are clearly its single raters.

    >>> rater_columns(["r1", "r2", "sd", "speed_S01", "speed_S02"])
    {'rating': ['r1', 'r2'], 'speed': ['speed_S01', 'speed_S02']}
    """
    series: dict[str, dict[str, list[str]]] = {}
    for header in headers:
        if found := _SCALE_FIRST.fullmatch(header) or _SCALE_LAST.fullmatch(header):
            scale = found["scale"] or "rating"
            word = next(w for w in found.groups() if w and w is not found["scale"])
        elif header.isdecimal():
            scale, word = "rating", ""
        else:
            continue
        series.setdefault(scale, {}).setdefault(word.lower(), []).append(header)
    # Two series, such as r1, r2, s1, s2, may well be two scales.
    single = {scale: next(iter(w.values())) for scale, w in series.items() if len(w) == 1}
    return {scale: columns for scale, columns in single.items() if len(columns) > 1}
