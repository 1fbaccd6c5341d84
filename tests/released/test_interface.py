import re
from functools import reduce
from importlib import import_module

import pytest

from projects import ROOT
from released import RELEASES, stored_json
from released.interface import arguments, config_keys, finding_codes, flags

RELEASED = {commit: stored_json(folder / "interface.json") for commit, folder in RELEASES.items()}
# The likelihood's inside, of which the manual never named anything.
INTERNAL = re.compile(r"duffing\.inference\.(likelihood|diagnostics|derived|replica|smoothing)\b")


def test_every_module_can_be_imported():
    for name in RELEASED["708d78d"]["modules"]:
        assert INTERNAL.match(name) or import_module(name).__name__.startswith("duffing")


@pytest.mark.parametrize(
    ("commit", "name"),
    [(commit, name) for commit in RELEASED for name in RELEASED[commit]["names"]],
)
def test_a_name_takes_the_same_calls(commit, name):
    module, _, path = name.partition(":")
    old = RELEASED[commit]["names"][name]
    new = arguments(reduce(getattr, path.split("."), import_module(module)))
    by_place = [argument[0] for argument in old if argument[1].startswith("POSITIONAL")]
    now_by_place = [argument[0] for argument in new if argument[1].startswith("POSITIONAL")]
    assert now_by_place[: len(by_place)] == by_place
    defaults = {argument: default for argument, kind, default in new if "VAR_" not in kind}
    before = {argument: default for argument, kind, default in old if "VAR_" not in kind}
    assert before.keys() <= defaults.keys()
    for argument, default in defaults.items():
        if argument not in before:
            assert default is not None, f"the new argument {argument} needs a default"
        elif before[argument] is not None:
            assert default == before[argument]
    assert {kind for _, kind, _ in old if "VAR_" in kind} <= {kind for _, kind, _ in new}


@pytest.mark.parametrize("commit", RELEASED)
def test_every_flag_remains(commit):
    present = flags()
    for command, released in RELEASED[commit]["flags"].items():
        assert set(released) <= set(present[command])


def test_every_config_key_remains():
    assert set(RELEASED["7808417"]["config_keys"]) <= set(config_keys(ROOT))


def test_every_finding_code_is_still_explained_and_raised():
    released = RELEASED["7808417"]["finding_codes"]
    assert set(released) <= set(finding_codes(ROOT))
    source = "".join(path.read_text() for path in ROOT.glob("workflow/duffing/inference/**/*.py"))
    assert [code for code in released if f'"{code}"' not in source] == []
