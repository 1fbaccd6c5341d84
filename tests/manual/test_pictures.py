"""Each sheet in the manual is that of the commands beside it."""

import ast
import re

import pytest

from duffing.provenance.reference.catalogue import copies_by_target
from projects import ROOT

RULES = (ROOT / "workflow/rules/manual.smk").read_text()
EXAMPLES = ast.literal_eval(re.search(r"^WORKED_EXAMPLES = (.*?^})", RULES, re.M | re.S)[1])
TEXT = "".join((ROOT / page).read_text() for page in ("README.md", "docs/tutorial.md"))


def test_each_example_is_published():
    published = {copy.name for copy in copies_by_target()["reference_manual"]}
    assert published == {f"manual/{name}.png" for name in EXAMPLES}


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_picture_follows_the_commands_that_draw_it(name):
    before, _ = re.sub(r" \\\n +| --out \w+", lambda m: " " * ("\\" in m[0]), TEXT).split(
        f"reference/manual/{name}.png"
    )
    simulated, fitted = (re.findall(f"duffing {c} (.*)", before)[-1] for c in ("simulate", "fit"))
    assert (simulated, fitted.partition(" ")[2]) == EXAMPLES[name]
