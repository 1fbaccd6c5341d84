include: "benchmark_common.smk"


rule install_peers:
    """Install the peers at pinned versions, in an environment of their own."""
    input:
        lock=PEERS["lock"],
    output:
        versions=PEERS["versions"],
    log:
        "logs/install_peers.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        **job("install_peers"),
    shell:
        RUN


rule make_benchmark_series:
    """Simulate the noisy series that every estimator gets, at one interval and noise."""
    output:
        series=BENCHMARK_SERIES,
    log:
        "logs/make_benchmark_series/{interval}_{noise}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        **job(
            "make_benchmark_series",
            seed=config["seed"],
            oscillator=BENCHMARK_MODEL,
            duration=BENCHMARK["duration"],
            series=BENCHMARK["series"],
        ),
    shell:
        RUN


rule time_peer_fits:
    """Time one estimator of StochasticForceInference at one interval and noise."""
    input:
        **timed_program("estimators"),
        **PEERS,
        series=BENCHMARK_SERIES,
    output:
        fits=PEER_FITS,
    log:
        "logs/time_peer_fits/{estimator}_{interval}_{noise}.log",
    wildcard_constraints:
        estimator="sfi_linear|sfi_parametric",
    localrule: True
    conda:
        ENVIRONMENT
    threads: all_cores
    params:
        **job("time_peer_fits", timed=True),
    shell:
        RUN


rule time_our_fits:
    """Time the likelihood and the paper's method on the series that the peers get."""
    input:
        **timed_program("estimators"),
        series=expand(BENCHMARK_SERIES, **BENCHMARK_CELLS),
    output:
        fits=MEASURED.format(name="ours"),
    log:
        "logs/time_our_fits.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: all_cores
    params:
        **job(
            "time_our_fits",
            timed=True,
            intervals=[dt for dt in BENCHMARK["intervals"] for _ in BENCHMARK["noises"]],
        ),
    shell:
        RUN


rule time_simulators:
    """Time every simulator, for each step or against the error of its moments."""
    input:
        **timed_program("time_simulator"),
        **PEERS,
        simulators=shipped("workflow/duffing/studies/benchmark/timed/simulators.py"),
    output:
        timings=MEASURED.format(name="{task}"),
    log:
        "logs/time_simulators/{task}.log",
    wildcard_constraints:
        task="steps|moments",
    localrule: True
    conda:
        ENVIRONMENT
    threads: all_cores
    params:
        **job(
            "time_simulators",
            timed=True,
            seed=config["seed"],
            model=BENCHMARK_MODEL,
            seconds=BENCHMARK["seconds"],
        ),
    shell:
        RUN


rule time_workflow:
    """Time the paper in a scratch copy, against an empty Snakefile."""
    input:
        paper_sources,
    output:
        costs=MEASURED.format(name="workflow"),
    log:
        "logs/time_workflow.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: all_cores
    params:
        **job("time_workflow", timed=True, config=config, repeats=BENCHMARK["repeats"]),
    shell:
        RUN


rule time_files:
    """Time the fit of large CSV files, and the simulation of long records to disk."""
    input:
        command_sources,
    output:
        costs=MEASURED.format(name="files"),
    log:
        "logs/time_files.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: all_cores
    params:
        **job(
            "time_files",
            timed=True,
            seed=config["seed"],
            rows=BENCHMARK["rows"],
            repeats=BENCHMARK["repeats"],
        ),
    shell:
        RUN


rule tabulate_benchmark:
    """Tabulate one part of the benchmark, or its goals."""
    input:
        unpack(lambda wildcards: measurements(wildcards.part)),
    output:
        csv=BENCHMARK_TABLE,
        md="results/benchmarks/{part}.md",
        html=report(
            "results/benchmarks/{part}.html", category="Benchmarks", labels={"result": "{part}"}
        ),
    log:
        "logs/tabulate_benchmark/{part}.log",
    wildcard_constraints:
        part="|".join(BENCHMARK_PARTS),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        **job("tabulate_benchmark", oscillator=BENCHMARK_MODEL, cells=BENCHMARK_CELLS),
    shell:
        RUN


rule draw_benchmark:
    """Draw the simulators' and the estimators' times and errors."""
    input:
        unpack(lambda _: measurements("steps", "moments", "inference")),
    output:
        pdf="results/benchmarks/benchmark.pdf",
        png=reported("results/benchmarks/benchmark.png", "Benchmarks", "figure"),
    log:
        "logs/draw_benchmark.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        **job("draw_benchmark", oscillator=BENCHMARK_MODEL, cells=BENCHMARK_CELLS),
    shell:
        RUN


include: "benchmark_traps.smk"
include: "benchmark_costs.smk"


rule benchmark_peers:
    """All that does not depend on our estimators, so that it can be made beforehand."""
    input:
        expand(TRAP_FITS, who="peers", case=TRAP_CASES + SPHERE_CASES),
        expand(PEER_FITS, estimator=["sfi_linear", "sfi_parametric"], **BENCHMARK_CELLS),
        expand(MEASURED, name=["steps", "moments"]),


rule benchmark_costs:
    input:
        expand(BENCHMARK_TABLE, part=["release_speed", "recording_costs", "term_costs"]),


rule benchmark_simulation:
    input:
        expand(BENCHMARK_TABLE, part=["steps", "moments"]),


rule benchmark_inference:
    input:
        BENCHMARK_TABLE.format(part="inference"),


rule benchmark_workflow:
    input:
        BENCHMARK_TABLE.format(part="workflow"),


rule benchmark_files:
    input:
        BENCHMARK_TABLE.format(part="files"),


rule benchmark_traps:
    input:
        expand(BENCHMARK_TABLE, part=["trap_peers", "sphere_peers", "trap_speed"]),


rule benchmark:
    input:
        rules.tabulate_traps.output,
        rules.tabulate_spheres.output,
        expand(BENCHMARK_TABLE, part=BENCHMARK_PARTS),
        rules.draw_benchmark.output,
