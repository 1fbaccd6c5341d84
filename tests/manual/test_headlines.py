"""Each figure that the README quotes is the one in results/reference/."""

import re
from collections import Counter

import pytest

from duffing.studies.reference import table_cells
from manual.pages import committed_bias, prose
from projects import ROOT

REFERENCE = ROOT / "results/reference"
README = " ".join(prose("README.md").split())


def rows(name, **wanted):
    header, _, *body = table_cells(REFERENCE / name)
    named = (dict(zip(header, cells, strict=True)) for cells in body)
    return [row for row in named if wanted.items() <= row.items()]


def paper():
    caption = (REFERENCE / "table1_comparison.md").read_text()
    ours, truth = re.findall(r"(\d\.\d\d) bars", caption)
    yield f"RMS distance of {ours}]"
    yield f"the true parameters lie at {truth}."
    verdicts = Counter(claim["Verdict"] for claim in rows("claims.md"))
    yield f"[{verdicts.total()} claims]"
    assert verdicts.keys() == {"holds", "holds in part"}
    yield "{holds} hold and {holds in part} hold in part".format_map(verdicts)
    yield committed_bias()


def concluded(name, pattern):
    """The groups of a pattern in the sentence that a table begins with."""
    return re.search(pattern, (REFERENCE / name).read_text().partition("\n")[0]).groups()


def accuracy():
    count, ok, held = concluded("validation/studies.md", r"Of (\S+) .* on (\d+) %, and (\d+) %")
    yield f"`ok` on {ok} % of {count} series, and {held} % of its 95 % intervals"
    yield "{} of {} fits are `ok`".format(*concluded("validation/instrument.md", r"(\S+) of (\S+)"))
    wrong, ok = concluded("validation/misses.md", r"(\S+) of (\S+) ok")
    yield f"{wrong} of {ok} `ok` fits are wrong"
    default, harmonic = map(float, concluded("validation/traps.md", r"by (\S+) t.* by (\S+) t"))
    yield f"scatters {default / harmonic:.1f} times as much"


def peers():
    for name in ("trap_peers", "sphere_peers", "inference"):
        yield from concluded(f"benchmarks/{name}.md", r"(in \d+ of \d+ \w+, and larger in \w+)")
    yield "`--degree 1`"
    speed = {
        row["Fit"].split(" fit of a trap")[0]: row["Ratio"]
        for row in rows("benchmarks/trap_speed.md")
    }
    yield "{} times Pylake's".format(speed["degree=1"])
    yield "{} times by default".format(speed["default"])
    yield from concluded("benchmarks/inference.md", r"(at least \d+ times as fast)")
    loop, diffrax = concluded("benchmarks/steps.md", r"(\S+) times .* and (\S+) times")
    yield f"{loop} times as fast as a plain Numba loop, and {diffrax} times as fast as Diffrax"


@pytest.mark.parametrize("phrases", [paper, accuracy, peers])
def test_the_readme_quotes_the_committed_results(phrases):
    assert [phrase for phrase in phrases() if phrase not in README] == []


def test_the_headline_table_has_no_figure_that_is_not_checked():
    table = " ".join(re.findall(r"\| .* \|", README.split("## Accuracy")[1].split("## ")[0]))
    for phrase in (*paper(), *accuracy(), *peers()):
        table = table.replace(phrase, "")
    assert table
    assert re.findall(r"\S*\d\S*", table) == []
