"""The whole article, from the small config."""

import csv
import json
import re
import shutil

import pytest

from duffing.hashing import hash_file
from duffing.studies.paper.article import Source, stage, typeset

typst = pytest.importorskip("typst")

PDF = "results/article.pdf"
AUTHOR = """#panic("x") $y^2$ *b* <l> @ref \\ ] // `r` {z} 'q' $(false) #read("/data.json")"""


class Inputs:
    """What the rule gave to the text. Tables can be changed, in a copy."""

    def __init__(self, project, folder):
        record = json.loads((project.path / "results/provenance/jobs/article.pdf.json").read_text())
        names, config = list(record["inputs"]), record["settings"]["config"]
        self.folder = folder
        self.text = sorted((project.path / "workflow/article").glob("*.typ"))
        self.sources = {
            key: Source(project.path / name, rule)
            for (key, rule), name in zip(record["settings"]["rules"].items(), names, strict=False)
        }

        def fits(start):
            return [json.loads((project.path / n).read_text()) for n in names if start in n]

        self.facts = {"config": config, "seed": str(config["seed"])}
        self.facts |= {"volterra": fits("results/fits"), "likelihood": fits("validation/fits")}

    def change(self, key, edit):
        """`edit` gives a row's new values, or None to drop it."""
        path, rule = self.sources[key]
        reader = csv.DictReader(path.read_text().splitlines())
        rows = [row | new for row in reader if (new := edit(row)) is not None]
        self.sources[key] = Source(self.folder / path.name, rule)
        with self.sources[key].path.open("w", newline="") as stream:
            writer = csv.DictWriter(stream, reader.fieldnames)
            writer.writeheader()
            writer.writerows(rows)

    def words(self):
        """The text of the paragraphs, lists and figures, without formulas."""
        shutil.rmtree(self.folder / "staged", ignore_errors=True)
        (self.folder / "staged").mkdir()
        main = stage(self.folder / "staged", self.text, self.sources, self.facts)
        compiler = typst.Compiler(main, ignore_system_fonts=True)
        found = [json.loads(compiler.query(kind)) for kind in ("par", "list", "figure")]
        return " ".join(flatten(found).split())


def flatten(node):
    if isinstance(node, list):
        return "".join(map(flatten, node))
    if not isinstance(node, dict):
        return ""
    if node.get("func") in ("text", "raw", "symbol"):
        return node["text"]
    return " " if node.get("func") == "space" else flatten(list(node.values()))


@pytest.fixture(scope="module")
def written(original, tmp_path_factory):
    project = original.copy(tmp_path_factory.mktemp("article") / "the article's folder")
    project.configure(article={"authors": [AUTHOR, "Zoë"], "replicates": 2})
    project.snakemake("article", "--cores", "2")
    return project


@pytest.fixture
def inputs(written, tmp_path):
    return Inputs(written, tmp_path)


def test_only_the_article_needs_typst(project):
    planned = project.planned("all", "reference")
    assert "judge_claims" in planned
    assert "typeset_article" not in planned
    users = [p.name for p in project.path.rglob("*.py") if re.search("import typst", p.read_text())]
    assert users == ["article.py"]


@pytest.mark.slow
def test_the_same_inputs_give_the_same_bytes(written, inputs, tmp_path):
    typeset(tmp_path / "again.pdf", inputs.text, inputs.sources, inputs.facts)
    pdf = (written.path / PDF).read_bytes()
    assert (tmp_path / "again.pdf").read_bytes() == pdf
    assert 9 <= int(re.search(rb"/Type ?/Pages\s*/Count (\d+)", pdf)[1]) <= 11


@pytest.mark.slow
def test_the_audit_traces_each_hash_that_a_caption_gives(written, inputs):
    audit, words = written.duffing("audit", PDF), inputs.words()
    assert audit.returncode == 0, audit.stdout
    for path, rule in inputs.sources.values():
        digest = f"sha256:{hash_file(path)[:12]}"
        assert f"Rule {rule}, {path.name}, {digest}" in words
        if f"{path.name}  {digest}  (see above)" not in audit.stdout:
            assert re.search(rf"{path.name}  {digest}\n +made by {rule} ", audit.stdout)
    assert "made by simulate" in audit.stdout


@pytest.mark.slow
def test_another_seed_or_text_is_noticed(written, tmp_path):
    project = written.copy(tmp_path / "copy")
    reseeded = project.planned("article", "--config", "seed=1")
    assert {"simulate", "separate_bias", "vary_choices", "typeset_article"} <= reseeded.keys()
    with (project.path / "workflow/article/bias.typ").open("a") as text:
        text.write("More.\n")
    assert project.planned("article") == {"typeset_article": 1}


@pytest.mark.slow
def test_a_users_text_stays_text(inputs):
    inputs.change("claims", lambda row: {"statement": "#panic() *loud* $"})
    words = inputs.words()
    assert f"{AUTHOR}, Zoë" in words
    assert "#panic() *loud* $" in words


@pytest.mark.slow
def test_the_verdict_on_table_one_follows_the_cells(inputs):
    assert "8 of 8 lie inside" in inputs.words()
    inputs.change("comparison", lambda row: {"inside": "no"} if row["parameter"] == "a" else {})
    words = inputs.words()
    assert "6 of 8 lie inside" in words
    assert "replicate Table I only in part" in words
    inputs.change("comparison", lambda row: {"inside": "no"})
    assert "we do not replicate Table I" in inputs.words()


@pytest.mark.slow
def test_the_distance_is_held_against_that_of_the_truth(inputs):
    def words(distance):
        inputs.change("comparison", lambda row: {"distance": distance})
        return inputs.words()

    # From the published rows for A = 0.8 and 1.1, by hand.
    assert "of 0.10 published error bars from theirs, where the true parameters lie at 0.66" in (
        near := words(0.1)
    )
    assert "are much nearer" in near
    assert "does not show that we computed the same thing" in words(0.5)


@pytest.mark.slow
def test_the_missing_factor_is_alleged_only_if_it_explains_every_bar(inputs):
    allegations = "seem to lack a factor|left that factor out|be multiplied by|missing factor"
    assert len(re.findall(allegations, inputs.words())) == 5
    inputs.change(
        "published_bars", lambda row: {"without_sigma_fits": "no"} if row["A"] == "1" else {}
    )
    assert not re.search(allegations, inputs.words())


@pytest.mark.slow
def test_a_miss_counts_against_the_reading_only_if_another_passes(inputs):
    def words(*passing):
        inputs.change(
            "claims_by_reading",
            lambda row: {
                "shown_passes": "yes" if row["reading"] in passing else "no",
                "verdict": "holds" if row["reading"] in passing else "fails",
            },
        )
        return inputs.words()

    assert re.search("verdict on 7 of them.*evidence against our reading", words("joined"))
    assert "evidence against" not in words("stay_mean")
    assert re.search("no verdict depends on the reading", alike := words())
    assert "evidence against" not in alike


@pytest.mark.slow
def test_the_account_of_the_bias_follows_the_experiment(inputs):
    def account(form, both, all_three, eq9):
        biases = {"selection": 0.05, "form": form, "form+selection": both, "eq9": eq9}
        biases["form+selection+centring"] = all_three
        inputs.change("causes", lambda row: {"bias": biases.get(row["arm"], 0)})
        return inputs.words()

    conclusions = "passages over the barrier|offsets others|removes? most of the error"
    words = account(0.7, 0.3, 0.2, 1)
    assert "+5 percentage points if it comes first, and by \N{MINUS SIGN}40 if" in words
    assert "the anharmonicity adds 0 to +70 points" in words
    assert len(re.findall(conclusions, words)) == 4
    assert not re.search(conclusions, account(0.1, 0.25, 0.35, 0.4))


@pytest.mark.slow
def test_an_article_without_estimates_claims_none(inputs):
    def blank(*kept):
        return lambda row: {key: "" for key in row if key not in kept}

    inputs.change("comparison", blank("A", "parameter", "truth"))
    inputs.change("both", blank("A"))
    inputs.change("sensitivity", lambda row: blank("variant", "meaning")(row) | {"rows": 0})
    inputs.change("context", blank("reading"))
    unmeasured = {"cases": 0, "verdict": "not measurable"}
    inputs.change("claims_by_reading", lambda row: blank("reading", "claim")(row) | unmeasured)
    for key in ("variants", "bias", "causes", "bars"):
        inputs.change(key, lambda row: None)
    words = inputs.words()
    assert "The method applies at no noise amplitude" in words
    assert "does not test Table I" in words
    assert not re.search("We replicate|has a bias|errs by", words)
