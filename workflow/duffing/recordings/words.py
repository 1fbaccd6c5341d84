"""What the names of columns tell, and small helpers for messages."""

import re
from collections.abc import Iterable

from duffing.recordings.units import metres_in, seconds_in, split_unit

_AGE = r"age|ages|alter|bp|b2k"
_PLAIN_TIME = (
    r"t|ts|times?|timestamps?|elapsed|zeit|temps|tiempo|tempo|tijd|tid|czas|время|时间|時間"
)
_TIME = (
    rf"{_PLAIN_TIME}|date ?time|dates?|datum|clock|epoch|utc|uhrzeit|fecha|{_AGE}|years?|days?|"
    r"hours?|minutes?|ms|[mun]?secs?|(milli|micro|nano)?seconds?|(milli|micro|nano)s(ecs?)?"
)
_FRAME = r"frames?|slices?|images?|pid"
_COUNTER = (
    rf"|i|k|n|nr|no|num|number|id|idx|index|rows?|samples?|steps?|points?|unnamed|{_FRAME}|"
    r"seq|sequence|time(steps?|points?)"
)
_TRACK = r"track|traj|trajectory|particle|cell|bead|run|trial|rep|replicate|piece|segment|sweep"
# These may also name a class or a single spot.
_THING = r"label|object|spot|molecule|probe|roi|tracklet|animal|subject|individual"
_NUMBERED = r"s?(id|idx|index|no|nr|n|number|name)?"
# What else an experiment sweeps at an even pace.
_SWEPT = (
    r"volt(s|age)?|bias|current|field|f|freq(uency)?|omega|wave(length|number)|energy|power|force|"
    r"position|pos|stage|piezo|distance|extension|depth|height|angle|phase|temp(erature)?|"
    r"pressure|ramp|setpoint"
)


def tokens(name: str) -> list[str]:
    """The words and whole numbers of a name, in small letters: `Force1x` gives force, 1 and x."""
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())


def _words(name: str) -> list[str]:
    bare = split_unit(name)[0].rpartition("/")[2]
    return [token for token in tokens(bare) if not token.isdigit()]


def names_time(name: str) -> bool:
    """Whether a column of this name would hold times."""
    words = _words(name)
    last = words[-1:] in (["time"], ["times"], ["timestamps"]) or words == ["position", "t"]
    last = last or name == "X_Value"  # LabVIEW's
    return last or (bool(words) and bool(re.fullmatch(_TIME, words[0])))


def names_only_time(name: str) -> bool:
    """Whether a name can mean nothing but a time, as `T` or `days` could."""
    words = _words(name)
    return split_unit(name)[0].rpartition("/")[2] == "t" or (
        names_time(name) and (words[0].startswith("time") or words == ["position", "t"])
    )


def names_bare_time(name: str) -> bool:
    """Whether a name says `time` and no more, as `t2` and `Elapsed time` do, or is none."""
    words = " ".join(tokens(name.rpartition("/")[2]))
    plain = rf"{_PLAIN_TIME}|stamps?|position|x value|\d"
    return bool(re.fullmatch(rf"(({plain})( |$))*", words))


def names_age(name: str) -> bool:
    """Whether a column of this name would count time backwards from the present."""
    return bool(re.search(rf"(?<![a-z])({_AGE}|ago)(?![a-z])", name.lower()))


def names_counter(name: str) -> bool:
    """Whether a column of this name would count rows or frames, as `index` or `time step`."""
    words = _words(name)
    words = words[1:] if words[1:] and words[0] in ("t", "time") else words
    return all(re.fullmatch(_COUNTER, word) for word in words)


def names_frame(name: str) -> bool:
    """Whether a column of this name would count the frames of a film."""
    return names_counter(name) and any(re.fullmatch(_FRAME, word) for word in _words(name))


def names_track(name: str) -> bool:
    """Whether this is a name such as `track 3`, `TrackID` or `particle`."""
    joined = "".join(_words(name))
    return bool(re.fullmatch(rf"({_TRACK})(({_THING})s?)*{_NUMBERED}|id", joined))


def names_thing(name: str) -> bool:
    """Whether this is a name such as `object_id` or `label`, which may be that of a track."""
    return bool(re.fullmatch(rf"({_THING}){_NUMBERED}", "".join(_words(name))))


def names_other_quantity(name: str, unit: str) -> bool:
    """Whether a column says that it is no time, as `T (K)` and `stage_position` do."""
    if seconds_in(unit) or re.fullmatch(_TIME, unit.lower()):
        return False
    unit = "" if "#" in name and unit in name else unit  # A matrix `x_nm` may hold its time too.
    if metres_in(unit) or re.fullmatch(
        r"K|°.?|ticks?|[pnuµμmkMG]?(V|A|N|Hz|Pa|rad)|px|pixels?|deg", unit
    ):
        return True
    words = _words(name)
    timed = any(re.fullmatch(_TIME, word) for word in words)
    return not timed and any(re.fullmatch(_SWEPT, word) for word in words)


def qualifiers(name: str) -> set[str]:
    """What the name of a time says of whose it is: `force` in `force_time`, 2 in `t2`."""
    found = tokens(split_unit(name)[0].rpartition("/")[2])
    found = found if any(re.fullmatch(_TIME, word) for word in found) else []
    return {word for word in found if not re.fullmatch(f"{_TIME}|{_COUNTER}", word)}


def number_in(words: Iterable[str]) -> str:
    """A number among the words, if any. Only a name with that number can mention them all."""
    return min(filter(str.isdigit, words), default="")


def mentions(name: str, words: Iterable[str]) -> bool:
    """Whether a name holds all the words, or longer ones for which they stand, as `cam` does."""
    held = tokens(name)
    return all(any(h == w or (len(w) > 2 and h.startswith(w)) for h in held) for w in words)


def count(number: int, noun: str) -> str:
    """`1 gap`, `1,200 gaps`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listing(items: Iterable[str], most: int = 12) -> str:
    """The items with commas between them, cut short if there are many."""
    texts = list(items)
    rest = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + rest


def quoted(text: str) -> str:
    """Text from a file, short and with no control character that a terminal would obey."""
    return repr(text if len(text) <= 60 else text[:57] + "...")
