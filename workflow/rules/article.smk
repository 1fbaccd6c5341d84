# Each table and figure of the article: the rule that makes it, and the end of its file's name.
SHOWN = {
    "comparison": ("compare_with_published", ".csv"),
    "claims": ("judge_claims", ".csv"),
    "published_bars": ("recompute_bars", "published_bars.csv"),
    "bars": ("recompute_bars", "tables/bars.csv"),
    "claims_by_reading": ("judge_readings", "claims_by_reading.csv"),
    "context": ("judge_readings", "readings.csv"),
    "sensitivity": ("tabulate_sensitivity", "sensitivity.csv"),
    "variants": ("tabulate_sensitivity", "fits.csv"),
    "bias": ("tabulate_bias", "bias.csv"),
    "replicates": ("tabulate_bias", "replicates.csv"),
    "causes": ("tabulate_bias", "sources.csv"),
    "both": ("tabulate_both_methods", ".csv"),
    **{name: (f"draw_{name}", ".pdf") for name in ("stays", "estimates", "readings")},
    **{f"fig{number}": (f"draw_fig{number}", ".pdf") for number in range(1, 6)},
}
SHOWN_FILES = {
    name: next(path for path in getattr(rules, maker).output if path.endswith(end))
    for name, (maker, end) in SHOWN.items()
}
QUOTED_SETTINGS = ("seed", "oscillator", "sweep", "simulation", "correlation", "figures")


rule typeset_article:
    """The replication article. Only this rule needs the extra `article`."""
    input:
        **SHOWN_FILES,
        volterra=at(FIT, SWEEP),
        likelihood=at(LIKELIHOOD_FIT, SWEEP),
        text=lambda wildcards: [
            shipped(f"workflow/article/{path.name}")
            for path in sorted(PROJECT.glob("workflow/article/[!.]*.typ"))
        ],
    output:
        pdf=reported("results/article.pdf", "Article", "The replication"),
    log:
        "logs/typeset_article.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    params:
        **job(
            "typeset_article",
            rules={name: maker for name, (maker, _) in SHOWN.items()},
            config={"article": ARTICLE, **{key: config[key] for key in QUOTED_SETTINGS}},
        ),
    shell:
        RUN


rule article:
    input:
        rules.typeset_article.output,
