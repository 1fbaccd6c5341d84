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


def figure(name, column, **wanted):
    (row,) = rows(name, **wanted)
    return float(row[column])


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


def accuracy():
    (core,) = rows("validation/studies.md", study="core", method="likelihood")
    bias = max(abs(float(core[f"{name}_worst_bias"])) for name in "abcA")
    yield f"bias is at most {100 * bias:.1f} %"
    yield f"{100 * float(core['coverage']):.0f} % of the 95 % intervals"
    ok, series = (
        figure("validation/misses.md", column, study="instrument") for column in ("ok", "series")
    )
    yield f"{ok:,.0f} of {series:,.0f} fits are `ok`"
    (pooled,) = rows("validation/misses.md", study="all")
    yield f"{pooled['gross_misses']} of {int(pooled['ok']):,} `ok` fits"


def peers():
    traps = rows("benchmarks/trap_peers.md")
    wins = Counter(row["better"] for row in traps)
    losses = len(traps) - wins["duffing"] - wins["neither"]
    yield f"in {wins['duffing']} of {len(traps)} comparisons and larger in {losses or 'none'}"
    speed = {row["fit"].split()[0]: row["ratio"] for row in rows("benchmarks/trap_speed.md")}
    yield f"takes {float(speed['degree=1']):.1f} times as long as Pylake's"
    goals = {row["figure"]: float(row["measured"]) for row in rows("benchmarks/goals.md")}
    yield f"At least {int(goals['speed of a fit over parametric SFI, worst cell'])} times as fast"
    cells = Counter(
        row["smaller_rms"] for row in rows("benchmarks/inference.md", estimator="SFI, parametric")
    )
    losses = cells["SFI, parametric"] or "none"
    yield f"smaller in {cells['likelihood']} of {cells.total()} cases and larger in {losses}"
    yield f"{goals['speed of an ensemble over the plain loop']:.1f} times as fast as a plain"
    yield f"{goals['speed of an ensemble over Diffrax at its fastest']:.0f} times Diffrax"
    yield f"{goals['time of the paper over an empty Snakefile']:.0f} times as long as an empty"


@pytest.mark.parametrize("phrases", [paper, accuracy, peers])
def test_the_readme_quotes_the_committed_results(phrases):
    assert [phrase for phrase in phrases() if phrase not in README] == []


def test_the_headline_table_has_no_figure_that_is_not_checked():
    table = " ".join(re.findall(r"\| .* \|", README.split("## Accuracy")[1].split("## ")[0]))
    for phrase in (*paper(), *accuracy(), *peers()):
        table = table.replace(phrase, "")
    assert table
    assert re.findall(r"\S*\d\S*", table) == []
