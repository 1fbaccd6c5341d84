from duffing.studies.validation.grid import cells, recording_blocks

CELLS = cells(config["validation"]) if "validation" in config else {}
CELL = "results/validation/cells/{cell}.json"
CELL_FILES = [CELL.format(cell=name) for name, cell in CELLS.items() if "study" in cell]
IMPOSTOR_FILES = [CELL.format(cell=name) for name, cell in CELLS.items() if "impostor" in cell]
BLOCK = "results/validation/blocks/{block}.json"
RECORDING_BLOCKS = recording_blocks(config.get("validation", {}))
RECORDING_TABLES = [f"results/validation/{table}.md" for table in RECORDING_BLOCKS]
LIKELIHOOD_FIT = "results/validation/fits/A_{A}.json"


rule fit_replicates:
    """Simulate and fit the replicates of one cell. No trajectory is stored."""
    output:
        outcomes=CELL,
    log:
        "logs/fit_replicates/{cell}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1500,
        runtime=60,
    params:
        **job("fit_replicates", seed=config["seed"], cell=lambda wildcards: CELLS[wildcards.cell]),
    shell:
        RUN


rule tabulate_validation:
    """Bias, scatter, coverage and failures of the clean series, by cell and by study."""
    input:
        outcomes=CELL_FILES,
    output:
        cells=table_files("results/validation/cells", "Validation", "Each cell"),
        studies=table_files("results/validation/studies", "Validation", "Each study"),
    log:
        "logs/tabulate_validation.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        **job("tabulate_validation"),
    shell:
        RUN


rule tabulate_study:
    """The cells of one study of clean series, without the others."""
    input:
        outcomes=lambda wildcards: [
            CELL.format(cell=name)
            for name, cell in CELLS.items()
            if cell.get("study") == wildcards.study
        ],
    output:
        csv="results/validation/studies/{study}.csv",
        md="results/validation/studies/{study}.md",
    log:
        "logs/tabulate_study/{study}.log",
    wildcard_constraints:
        study="|".join(sorted({cell.get("study", "") for cell in CELLS.values()} - {""})) or "none",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        **job("tabulate_study"),
    shell:
        RUN


rule tabulate_impostors:
    """The verdicts on series from other models."""
    input:
        outcomes=IMPOSTOR_FILES,
    output:
        table=table_files("results/validation/impostors", "Validation", "Series from other models"),
    log:
        "logs/tabulate_impostors.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        **job("tabulate_impostors"),
    shell:
        RUN


rule draw_validation:
    """Bias, scatter, coverage and failures along each axis that a study varies alone."""
    input:
        outcomes=CELL_FILES,
    output:
        **figure_files("results/validation/validation", "Validation", "Both methods"),
    log:
        "logs/draw_validation.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        **job("draw_validation"),
    shell:
        RUN


rule fit_simulated_recordings:
    """Simulate and fit a block of series in each cell of one study of recordings."""
    output:
        outcomes="results/validation/blocks/{study}/{first}-{last}.json",
    log:
        "logs/fit_simulated_recordings/{study}_{first}-{last}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1500,
        runtime=60,
    params:
        **job("fit_simulated_recordings", seed=config["seed"]),
    shell:
        RUN


rule tabulate_simulated_recordings:
    """The table of one study of recordings."""
    input:
        outcomes=lambda wildcards: expand(BLOCK, block=RECORDING_BLOCKS[wildcards.table]),
    output:
        csv="results/validation/{table}.csv",
        md="results/validation/{table}.md",
        html=report(
            "results/validation/{table}.html", category="Validation", labels={"result": "{table}"}
        ),
    log:
        "logs/tabulate_simulated_recordings/{table}.log",
    wildcard_constraints:
        table="|".join(RECORDING_BLOCKS) or "none",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        **job("tabulate_simulated_recordings"),
    shell:
        RUN


rule tabulate_misses:
    """How often the verdict ok goes with a wrong number, over every study."""
    input:
        cells=CELL_FILES + IMPOSTOR_FILES,
        blocks=expand(BLOCK, block=sum(RECORDING_BLOCKS.values(), [])),
    output:
        table=table_files("results/validation/misses", "Validation", "Wrong numbers that pass"),
    log:
        "logs/tabulate_misses.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        **job("tabulate_misses"),
    shell:
        RUN


rule fit_by_likelihood:
    """Fit the trajectories behind one row of Table I by the likelihood."""
    input:
        trajectories=TRAJECTORIES,
    output:
        fit=LIKELIHOOD_FIT,
    log:
        "logs/fit_by_likelihood/A_{A}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=SERIES_MEMORY + 500,
        runtime=SERIES_MINUTES,
    params:
        **job("fit_by_likelihood"),
    shell:
        RUN


rule tabulate_both_methods:
    """Table I by the paper's method and by the likelihood, side by side."""
    input:
        volterra=at(FIT, SWEEP),
        likelihood=at(LIKELIHOOD_FIT, SWEEP),
    output:
        table=table_files("results/validation/table1_both", "Validation", "Table I by both methods"),
    log:
        "logs/tabulate_both_methods.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    params:
        **job("tabulate_both_methods", oscillator=config["oscillator"], sweep=SWEEP),
    shell:
        RUN
