"""Rules for the source of inference/, and for what it compiles."""

import ast
import sys

import pytest

from projects import ROOT, run

INFERENCE = ROOT / "workflow/duffing/inference"


def is_numeric(node):
    """Whether it is made of numbers, at least one, and of the names of other constants."""
    if isinstance(node, ast.Call) and ast.unparse(node.func) == "range":
        return False  # It numbers the rows of an array.
    if any(isinstance(part, ast.Dict | ast.Lambda | ast.Subscript) for part in ast.walk(node)):
        return False
    values = [part.value for part in ast.walk(node) if isinstance(part, ast.Constant)]
    return bool(values) and all(type(value) in (int, float) for value in values)


def constants():
    """Each module-level numeric constant, and whether a comment stands on it or above it."""
    for path in sorted(INFERENCE.rglob("*.py")):
        lines = path.read_text().splitlines()
        for node in ast.parse("\n".join(lines)).body:
            if isinstance(node, ast.Assign | ast.AnnAssign) and is_numeric(node.value):
                own = "".join(lines[node.lineno - 1 : node.end_lineno])
                target = node.target if isinstance(node, ast.AnnAssign) else node.targets[0]
                for name in getattr(target, "elts", [target]):
                    explained = "#" in own or lines[node.lineno - 2].startswith("#")
                    yield f"{path.relative_to(INFERENCE)}: {name.id}", explained


def test_each_constant_has_its_reason():
    explained = dict(constants())
    assert "likelihood/closure.py: CLOSURE_REMAINDER" in explained
    assert [name for name in explained if not explained[name]] == []


@pytest.mark.slow
def test_a_second_run_compiles_nothing():
    """The second run has other data and other options, so no kernel may depend on those."""
    program = """
import sys
from numba.core import event
import duffing
from duffing.inference.surrogate import surrogate
from duffing.simulation import Instrument, Motion, Tone, measure

second = sys.argv[1] == "second"
motion = Motion.odd(-0.5, 1, 0.2, 0.3, eta=1, drive=Tone(0.3, 0.5))
x, u = (lambda m: (m.recorded, m.drive))(measure(motion, Instrument(lines=[(1, 0.3)]), 3000, 0.2))
options = [{}, {"drive": u, "nonlinear_damping": True}, {"degree": 1}]
if second:
    x = x[::-1].astype("float32")[::-1]
    options += [{"degree": 5, "exposure": 0.1}, {"fit_range": (0.05, 1)}, {"sensor": "velocity"}]
    options += [{"model": "overdamped", "lowpass": ("bessel", 2, 2), "stride": 2}]
with event.install_recorder("numba:run_pass") as passes:
    fits = [duffing.fit(x, 0.2, **each) for each in options]
    fits[1].predict(u), surrogate(fits[1], 100)
compiled = {entry.data["qualname"] for _, entry in passes.buffer}
assert not (second and compiled), compiled
"""
    for which in ("first", "second"):
        run([sys.executable, "-c", program, which], ROOT / "workflow")
