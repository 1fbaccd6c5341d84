rule time_terms:
    """Time fits through an instrument, and of hopeless records, beside clean ones."""
    output:
        costs=MEASURED.format(name="term_costs"),
    log:
        "logs/time_terms.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: all_cores
    params:
        **job("time_terms", timed=True, seed=config["seed"], repeats=BENCHMARK["repeats"]),
    shell:
        RUN


rule time_beside_release:
    """Time clean fits by this code and by the last release, which git's history holds."""
    input:
        **timed_program("estimators"),
    output:
        costs=MEASURED.format(name="release_speed"),
    log:
        "logs/time_beside_release.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: all_cores
    params:
        **job("time_beside_release", timed=True, seed=config["seed"], repeats=BENCHMARK["repeats"]),
    shell:
        RUN


rule time_recordings:
    """Time the fit of each measured recording that is present, beside a clean fit."""
    input:
        sheet=shipped("config/measured_recordings.csv"),
    output:
        costs=MEASURED.format(name="recording_costs"),
    log:
        "logs/time_recordings.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: all_cores
    params:
        **job(
            "time_recordings",
            timed=True,
            seed=config["seed"],
            folder=BENCHMARK.get("recordings", "../shared/recordings"),
        ),
    shell:
        RUN
