"""Units of time and length, and the one way in which names, attributes and comments give them."""

import re
from collections.abc import Callable, Iterable
from functools import lru_cache

_SECONDS = {
    "s|secs?|seconds?": 1.0,
    "ms|msecs?|millis(ecs?|econds?)?": 1e-3,
    "[uµμ](s|secs?)|micros(ecs?|econds?)?": 1e-6,
    "ns|nsecs?|nanos(ecs?|econds?)?": 1e-9,
    "ps|picoseconds?": 1e-12,
    "fs|femtoseconds?": 1e-15,
    "mins?|minutes?": 60.0,
    "h|hrs?|hours?": 3600.0,
    "d|days?": 86400.0,
}
_METRES = {
    "m|met(er|re)s?": 1.0,
    "cm|centimet(er|re)s?": 1e-2,
    "mm|millimet(er|re)s?": 1e-3,
    "[uµμ]m|micromet(er|re)s?|microns?": 1e-6,
    "nm|nanomet(er|re)s?": 1e-9,
    "å|[aå]ngstr[oö]ms?": 1e-10,
    "pm|picomet(er|re)s?": 1e-12,
}
# Concentrations, a torque and the afternoon.
_NO_LENGTH = re.compile(r"[a-zµμ]?M|Nm|PM")
_OTHER = re.compile(
    r"[(\[].*[)\]]|[-1%]?|a\.? ?u\.?|arb.*|°.?|[pnuµμmck]?(s|m|v|a|n|g|hz|pa|rad)|"
    r"yrs?|years?|px|pixels?|deg|volts?|counts?|ticks?",
    re.IGNORECASE,
)
_BRACKETS = re.compile(r"(?<=.)\s*[(\[\uff08](?:in )?([^()\[\]]*)[)\]\uff09]")
_JOINT = re.compile(r"(?<=.)(,?[ _]in[ _]| ?/ ?(?=(\w\w?|min)$)|[-_., ]+|(?<=[a-z])(?=[A-Z]))")
# What changes the unit of time that follows it, as in `time of day` and `time 10 ms`.
_MODIFIER = re.compile(r"(?i)(\b(of|per|milli|micro|nano|centi|deci|kilo|[mun]|\d+)|\d\d)$")
_FACTOR = re.compile(r"(?<![^\W\d_])[x\u00d7*/] ?10+\b|\de[-+]?\d")
# What joins a quantity to its unit in a remark. A mere separator does not: `t,d` is a header.
_LINK = r"(?:[\s_,;\"']*(?:[:=(\[]|units?|label|string|is|are|in|given|measured))+[\s,;\"']*"


@lru_cache(1024)
def seconds_in(unit: str) -> float | None:
    """The length of a unit of time, or None if it is no such unit."""
    return next((s for form, s in _SECONDS.items() if re.fullmatch(form, unit, re.I)), None)


@lru_cache(1024)
def metres_in(unit: str) -> float | None:
    """The size of a unit of length, or None if it is no such unit."""
    forms = {} if _NO_LENGTH.fullmatch(unit) else _METRES
    return next((m for form, m in forms.items() if re.fullmatch(form, unit, re.I)), None)


def size_of(unit: str) -> float | None:
    """A unit of time or length in SI."""
    return seconds_in(unit) or metres_in(unit)


def is_unit(text: str) -> bool:
    """Whether a cell looks like one from a row of units."""
    first = re.sub(r"(?<=\w)/\w+$", "", text)
    return bool(size_of(first) or _OTHER.fullmatch(first))


@lru_cache(1024)
def split_unit(name: str, known: Callable[[str], float | None] = size_of) -> tuple[str, str]:
    """`x (nm)`, `x [nm] run 2`, `x/nm`, `x in nm`, `x_nm` and `xNm` give `x` and `nm`.

    Only a bracket at the end may hold a unit that is not `known`.
    """
    for found in _BRACKETS.finditer(name):
        if known(found[1]) or found.end() == len(name):
            scaled = _FACTOR.search(name) and known(found[1])
            return name[: found.start()], found[1] + "?" * bool(scaled)
    for joint in () if known(name) else _JOINT.finditer(name[-60:]):
        rest, unit = name[:-60] + joint.string[: joint.start()], joint.string[joint.end() :]
        unit = re.sub(r"(?<=\w{4})[-_ ]", "", unit if joint[1] else unit.lower())
        # The letter in `x_m` or `x_d` may stand for anything.
        plain = unit[1:] or unit in ("s", "V") or joint[1].strip("-_., ")
        modified = seconds_in(unit) and _MODIFIER.search(re.sub(r"_|\B(?=Of)", " ", rest))
        if plain and not modified and (known(unit) or unit in ("V", "mV")):
            return rest, unit
    return name, ""


def unit_of(name: str, timed: bool, stated: Iterable[str], remarks: str) -> str:
    """The unit that a column's name holds, that is `stated` for it, or that `remarks` give it.

    Units that disagree make a text that is no unit, and so does one that may be another's.
    """
    units = [unit for unit in (*stated, split_unit(name)[1]) if unit.strip("-")]
    subjects = [re.escape(name)] * bool(name)
    subjects += ["t|time(stamp)?s?|(x|horizontal)?(?=.?unit)"] if timed else ["positions?"]
    # A number after the unit makes the line a setting, such as `exposure time (ms): 5`.
    phrase = rf"(?i)(?<![^\W_])(?:{'|'.join(subjects)}){_LINK}\b(?P<unit>\w+)\b(?![/^:]|\W*\d)"
    for clause in re.split(r"\n|[,;.] (?=\w+ )", remarks) if not units else ():
        said = re.search(phrase, clause)
        if said and (seconds_in if timed else metres_in)(said["unit"]):
            sure = re.fullmatch(r"(?i)\W*(all |the |units?\W+)?", clause[: said.start()])
            units.append(said["unit"] + "?" * (not sure and seconds_in(said["unit"]) != 1))
    return " or ".join({size_of(unit) or unit: unit for unit in units}.values())
