DENSITY_A = config["figures"]["density_A"]
WEAK_A = config["figures"]["weak_A"]
CORRELATION_A = config["figures"]["correlation_A"]


rule draw_fig1:
    """The density of x against Eq. (8)."""
    input:
        density=at(DENSITY, DENSITY_A),
    output:
        **figure_files("results/figures/fig1", "Figures", "Fig. 1"),
    log:
        "logs/draw_fig1.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    params:
        **job("draw_fig1", oscillator=oscillator_at(DENSITY_A)),
    shell:
        RUN


rule draw_fig2:
    """Autocorrelation functions at weak and strong noise against Eq. (9)."""
    input:
        weak=at(PLAIN_CORRELATION, WEAK_A),
        correlation=at(LOCAL_CORRELATION, CORRELATION_A),
    output:
        **figure_files("results/figures/fig2", "Figures", "Fig. 2"),
    log:
        "logs/draw_fig2.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    params:
        **job(
            "draw_fig2",
            weak_oscillator=oscillator_at(WEAK_A),
            oscillator=oscillator_at(CORRELATION_A),
        ),
    shell:
        RUN


rule draw_fig3:
    """The first and second order of the theory against the simulation."""
    input:
        correlation=at(LOCAL_CORRELATION, CORRELATION_A),
    output:
        **figure_files("results/figures/fig3", "Figures", "Fig. 3"),
    log:
        "logs/draw_fig3.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    params:
        **job("draw_fig3", oscillator=oscillator_at(CORRELATION_A)),
    shell:
        RUN


rule draw_fig4:
    """The fit of Eq. (10), its window and its extrapolation."""
    input:
        correlation=at(LOCAL_CORRELATION, CORRELATION_A),
        fit=at(FIT, CORRELATION_A),
    output:
        **figure_files("results/figures/fig4", "Figures", "Fig. 4"),
    log:
        "logs/draw_fig4.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    params:
        **job("draw_fig4", oscillator=oscillator_at(CORRELATION_A)),
    shell:
        RUN


rule draw_stays:
    """A stretch of a path, with its windows and stays."""
    input:
        trajectories=at(TRAJECTORIES, CORRELATION_A),
        density=at(DENSITY, CORRELATION_A),
        correlation=at(LOCAL_CORRELATION, CORRELATION_A),
    output:
        **figure_files("results/figures/stays", "Figures", "Fig. R1"),
    log:
        "logs/draw_stays.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=SERIES_MEMORY,
        runtime=10,
    params:
        **job("draw_stays", oscillator=oscillator_at(CORRELATION_A)),
    shell:
        RUN


rule draw_estimates:
    """Our estimates against A, beside the published ones."""
    input:
        fits=at(FIT, SWEEP),
        published=shipped("config/published_table1.csv"),
    output:
        **figure_files("results/figures/estimates", "Figures", "Fig. R2"),
    log:
        "logs/draw_estimates.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    params:
        **job("draw_estimates", oscillator=config["oscillator"], sweep=SWEEP),
    shell:
        RUN
