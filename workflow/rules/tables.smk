rule tabulate_fits:
    """Table I."""
    input:
        fits=at(FIT, SWEEP),
    output:
        csv="results/tables/table1.csv",
        html=reported("results/tables/table1.html", "Tables", "Table I"),
        md="results/tables/table1.md",
        tex="results/tables/table1.tex",
    log:
        "logs/tabulate_fits.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    params:
        **job("tabulate_fits", oscillator=config["oscillator"], sweep=SWEEP),
    shell:
        RUN


rule compare_with_published:
    """Each cell of Table I beside the published one."""
    input:
        fits=at(FIT, SWEEP),
        published=shipped("config/published_table1.csv"),
    output:
        csv="results/tables/table1_comparison.csv",
        html=reported(
            "results/tables/table1_comparison.html", "Tables", "Table I beside the published one"
        ),
        md="results/tables/table1_comparison.md",
    log:
        "logs/compare_with_published.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    params:
        **job("compare_with_published", oscillator=config["oscillator"], sweep=SWEEP),
    shell:
        RUN


rule recompute_bars:
    """The error bars on A by other formulas, from the published table and from ours."""
    input:
        fits=at(FIT, SWEEP),
        published=shipped("config/published_table1.csv"),
    output:
        published="results/tables/published_bars.csv",
        ours="results/tables/bars.csv",
    log:
        "logs/recompute_bars.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    params:
        **job("recompute_bars", sweep=SWEEP),
    shell:
        RUN
