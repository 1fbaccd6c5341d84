"""An interval or a rate that a file states: in an attribute, a scalar or a line of its header."""

import math
import re
from dataclasses import dataclass

from duffing.recordings.formats.cells import to_number
from duffing.recordings.units import is_unit, seconds_in, split_unit
from duffing.recordings.words import number_in, quoted, tokens

# The place of a value in a container: its groups from the top, and its own name.
Place = tuple[str, ...]

NUMBER = r"(?<![\w.])[-+]?(?:\d+(?:[ ',.]\d{3}(?!\d))*(?:[.,]\d*\d|\.)?|\.\d+)(?:[eE][-+]?\d+)?"

_INTERVAL = (
    r"dt|δt|delta ?t|t ?interval|[tx] ?inc(r|rement)?|wf increment|time ?step|"
    r"(sampl(e|ing)|time|frame) ?(interval|period|increment|spacing)"
)
_RATE = (
    r"fs|fps|srate|(sampl(e|ing)|frame|acquisition) ?(rate|freq(uency)?)|"
    r"(samples|frames) per sec(ond)?|abtast(rate|frequenz)"
)
# The last three could be those of anything, so they count only alone or with a unit.
_KEY = re.compile(
    rf"\b(?:(?P<interval>{_INTERVAL})|(?P<rate>{_RATE})|(?P<vague>interval|increment|rate))\b"
)
# Beside one of these, a stated interval may be the one from before samples were dropped.
_THINNING = re.compile(
    r"\b(stride|decimat\w+|(down|sub) ?sampl\w+|every|sampling)( (factor|ratio|by))?$"
)
_HERTZ = re.compile(
    r"(k|kilo|m|mega|g|) ?(?:hz|hertz|sps|fps|(?:s|sa|samples?|frames?|1)? ?(?:/|per) ?(\w+))", re.I
)
_PREFIXES = {"": 1.0, "k": 1e3, "m": 1e6, "g": 1e9}
_VALUE = re.compile(
    rf"({NUMBER})(?: ?/ ?(\d+))?\s*[(\[]?(?:in )?"
    r"""((?:(?:\w+ )?per |[kM] (?=Hz))?[^\s,;#"'()\[\]}]*)(.*)"""
)
_FILLERS = {
    *("the", "of", "is", "was", "data", "signal", "channel", "ch", "nominal", "actual"),
    *("effective", "measured", "recording", "acquisition", "acq", "daq", "adc", "digitizer"),
}


@dataclass(frozen=True)
class Statement:
    """`key` gives this interval to all at or below `place` whose names hold the words `whose`.

    The interval is NaN where the key bears on it in a way that is unclear.
    """

    key: str
    interval: float
    unit: str
    place: Place = ()
    whose: frozenset[str] = frozenset()

    def label(self) -> str:
        """The key and its interval, for messages."""
        value = "unclear" if math.isnan(self.interval) else f"{self.interval:.8g} {self.unit}"
        return f"{quoted(self.key)} ({value.strip()})"


Filed = dict[tuple[Place, str], list[Statement]]


def filed(statements: list[Statement]) -> Filed:
    """The statements by their place, and by the number in the name of whose they are."""
    found: Filed = {}
    for stated in statements:
        found.setdefault((stated.place, number_in(stated.whose)), []).append(stated)
    return found


def statement(key: str, value: str, place: Place = (), decimal: str = ".") -> Statement | None:
    """What a key such as `Sample rate (kHz)` says with a value such as `10` or `0.1 ms`.

    None if it says nothing of the time between samples. With a unit, the interval is in seconds.
    """
    name, unit = split_unit(key, _in_key)
    # LabVIEW's name for the interval. In any other spelling it may be a length.
    words = "dt" if name == "Delta_X" else " ".join(tokens(name))
    if not (written := _VALUE.match(value.strip())):
        return None
    number = next(filter(None, (to_number(written[1], mark) for mark in (decimal, *".,"))), 0.0)
    number /= float(written[2] or 1) or math.inf
    if not (found := _KEY.search(words)):
        thinned = _THINNING.search(words) and number > 1 and not seconds_in(written[3])
        return Statement(key, math.nan, "", place) if thinned else None
    is_rate = bool(found["rate"]) or found["vague"] == "rate"
    scale = _hertz_in if is_rate else seconds_in
    if scale(after := written[3].rstrip(".")):
        unit, after = after, ""
    whose = frozenset(f"{words[: found.start()]} {words[found.end() :]}".split()) - _FILLERS
    factor = scale(unit) if unit else 1.0
    if not factor or (after and _is_other_unit(after)) or not 1e-100 < number * factor < 1e100:
        return None
    if found["vague"] and not unit and (whose or after):
        return None
    # What is left over may change the number, as in `10k`, `1 x 10^3` and `1 min 30 s`.
    further = re.match(r" ?\d+ ?(\w+)", written[4])
    remark = re.fullmatch(r"(?: [a-z]+)+\).*", written[4])
    if (after and not remark) or (further and scale(further[1])):
        return Statement(key, math.nan, "", place, whose)
    interval = 1 / (number * factor) if is_rate else number * factor
    return Statement(key, interval, "s" if unit or is_rate else "", place, whose)


def _in_key(unit: str) -> float | None:
    """In a key, `fs` and `fps` are names of the rate, and so is `frames per second`."""
    return None if re.search(r"(?i)^fp?s$|per|/", unit) else seconds_in(unit) or _hertz_in(unit)


def _hertz_in(unit: str) -> float | None:
    if not (match := _HERTZ.fullmatch(unit)):
        return None
    seconds = seconds_in(match[2] or "s")
    return seconds and (1e-3 if unit == "mHz" else _PREFIXES[match[1][:1].lower()]) / seconds


def _is_other_unit(word: str) -> bool:
    counted = re.fullmatch(r"(frame|sample|point|step)s?|.*/.*", word, re.IGNORECASE)
    return bool(counted) or is_unit(word)
