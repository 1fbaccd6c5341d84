# A config from before there was an article has no such section.
ARTICLE = {"authors": ["The duffing developers"], "replicates": 10, **config.get("article", {})}

# Weak noise shows which part of the bias stays when the wells are all but harmonic.
BIAS_A = sorted({WEAK_A, float(f"{(WEAK_A + min(SWEEP)) / 2:.3g}"), *SWEEP})

VARIANTS = "results/sensitivity/A_{A}.json"
EXPERIMENT = "results/bias/A_{A}.json"


rule vary_choices:
    """One row of Table I again, with each open choice changed in turn."""
    input:
        trajectories=TRAJECTORIES,
    output:
        variants=VARIANTS,
    log:
        "logs/vary_choices/A_{A}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=2 * SERIES_MEMORY,
        runtime=5 * SERIES_MINUTES,
    params:
        **job("vary_choices", reading=config["correlation"]["reading"]),
    shell:
        RUN


rule tabulate_sensitivity:
    """What each open choice does to Table I."""
    input:
        variants=at(VARIANTS, SWEEP),
        published=shipped("config/published_table1.csv"),
    output:
        csv="results/tables/sensitivity.csv",
        fits="results/tables/sensitivity_fits.csv",
        md="results/tables/sensitivity.md",
    log:
        "logs/tabulate_sensitivity.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    params:
        **job("tabulate_sensitivity", oscillator=config["oscillator"]),
    shell:
        RUN


rule judge_readings:
    """The claims on the local autocorrelation function under each reading of it."""
    input:
        variants=at(VARIANTS, FITTED_A),
        densities=at(DENSITY, FITTED_A),
    output:
        claims="results/tables/claims_by_reading.csv",
        context="results/tables/readings.csv",
    log:
        "logs/judge_readings.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    params:
        **job(
            "judge_readings",
            oscillator=config["oscillator"],
            sweep=SWEEP,
            correlation_A=CORRELATION_A,
        ),
    shell:
        RUN


rule draw_readings:
    """The local autocorrelation function under each reading."""
    input:
        variants=at(VARIANTS, CORRELATION_A),
    output:
        **figure_files("results/figures/readings", "Figures", "Fig. R3"),
    log:
        "logs/draw_readings.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    params:
        **job("draw_readings", oscillator=oscillator_at(CORRELATION_A)),
    shell:
        RUN


rule separate_bias:
    """Replicates at one A, with each cause of the bias switched on and off."""
    output:
        experiment=EXPERIMENT,
    log:
        "logs/separate_bias/A_{A}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=3 * SERIES_MEMORY,
        runtime=ARTICLE["replicates"] * SERIES_MINUTES,
    params:
        **job(
            "separate_bias",
            seed=config["seed"],
            oscillator=lambda wildcards: oscillator_at(wildcards.A),
            simulation=config["simulation"],
            reading=config["correlation"]["reading"],
            replicates=ARTICLE["replicates"],
        ),
    shell:
        RUN


rule tabulate_bias:
    """The bias and scatter of the paper's method, and the sources of the bias in a."""
    input:
        experiments=at(EXPERIMENT, BIAS_A),
        published=shipped("config/published_table1.csv"),
    output:
        bias="results/tables/bias.csv",
        replicates="results/tables/replicates.csv",
        sources="results/tables/bias_sources.csv",
    log:
        "logs/tabulate_bias.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    params:
        **job("tabulate_bias", oscillator=config["oscillator"], sweep=SWEEP),
    shell:
        RUN


rule draw_fig5:
    """The bias in a as its causes are switched on."""
    input:
        experiments=at(EXPERIMENT, BIAS_A),
    output:
        **figure_files("results/figures/fig5", "Figures", "Fig. R4"),
    log:
        "logs/draw_fig5.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    params:
        **job("draw_fig5", a=config["oscillator"]["a"]),
    shell:
        RUN
