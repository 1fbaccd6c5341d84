"""A fit's numbers in the reader's units."""

import math
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest

import duffing
from duffing import Fit, Term
from duffing.readout.units import FREQUENCY, POSITION, TIME, Dimension, Units

RESONATOR = Fit(
    "likelihood",
    "inertial",
    estimates={"a": 1050.0, "b": 7.95e10, "A": 2.0, "offset": 0.0},
    standard_errors={"a": 96.0, "b": 1.6e8, "A": 0.1, "offset": 0.1},
    samples=1000,
    dt=1e-6,
    derived={"well": 0.0, "frequency": 44_877.0},
    derived_errors={"well": 0.1, "frequency": 47.0},
    details={"units": {"position": "nm", "time": "s"}, "fit_range": [35e3, 55e3]},
)


@pytest.mark.parametrize(
    ("units", "quantity", "text"),
    [
        (Units(time="s"), (44_877, 47, FREQUENCY), "44.877 ± 0.047 kHz"),
        (Units(time="us"), (0.044877, 47e-6, FREQUENCY), "44.877 ± 0.047 kHz"),
        (Units(time="s"), (0.1435, 0.0005, FREQUENCY), "0.14350 ± 0.00050 Hz"),
        (Units(time="d"), (2, 0.1, FREQUENCY), "2.00 ± 0.10 cycles/d"),
        (Units(time="ms"), (0.255, 0.013, TIME), "255 ± 13 µs"),
        (Units(time="yr"), (633, 45, TIME), "633 ± 45 yr"),
        (Units("m"), (-1e-9, math.nan, POSITION), "-1 nm"),
        (Units("m"), (0.0, 0.0, POSITION), "0 m"),
        (Units("nm", "ms"), (3, 0, Dimension(-2, -2)), "3 /(nm² ms²)"),
        (Units("nm", "s"), (3, 0, Dimension(1, -1.5)), "3 nm/s^1.5"),
        (Units(time="s"), (3, 0, Dimension(1, -1.5)), "3"),
        (Units(), (44_877, 47, FREQUENCY), "(4.4877 ± 0.0047)e4"),
        (Units(time="s"), (math.nan, 1, FREQUENCY), "undetermined"),
    ],
)
def test_a_value_in_its_unit(units, quantity, text):
    assert units.text(*quantity) == text


def test_the_frequency_leads_and_survives_storage():
    _, fit_range, _, first, *_ = str(Fit.from_dict(RESONATOR.to_dict())).splitlines()
    assert fit_range == "Fit range 35 to 55 kHz"
    assert first.split()[:5] == ["frequency", "44.877", "±", "0.047", "kHz"]


def test_a_fit_keeps_the_unit_that_was_stated():
    assert duffing.fit(np.ones(300), dt=2, time_unit="ms").details["units"]["time"] == "ms"
    assert "units" not in duffing.fit(np.ones(300), dt=2).details


def test_the_unit_of_a_velocity_is_not_given_to_the_position():
    text = str(replace(RESONATOR, instrument=[Term("sensor", {"derivative": 1.0}, {})]))
    assert "nm/s^1.5" in str(RESONATOR)
    assert "nm/s^1.5" not in text
    assert ["sensor", "velocity"] in map(str.split, text.splitlines())


def test_text_folds_a_long_list_and_html_keeps_it_all():
    lines = [Term("line", {"frequency": 50.0 * k, "amplitude": 1 / k}, {}) for k in range(1, 21)]
    fit = replace(RESONATOR, instrument=[*lines, Term("<echo>", {"delay_time": 0.002}, {})])
    assert "and 17 weaker, from 0.2 to 1 kHz" in str(fit)
    assert ("150 Hz" in str(fit), "550 Hz" in str(fit)) == (True, False)
    page = " ".join(ElementTree.fromstring(fit._repr_html_()).itertext())
    assert "550 Hz" in page
    assert "<echo> (delay time 2 ms)" in page
