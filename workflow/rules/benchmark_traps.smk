TRAP_CASES = ["clean", "blurred", "photodiode", "drifting", "hum"]
SPHERE_CASES = ["sphere_1", "sphere_2", "sphere_4.5"]
TRAP_FITS = "results/benchmarks/raw/traps/{who}_{case}.json"
TRAP_SETTINGS = {"seed": config["seed"], "series": BENCHMARK.get("traps", 60)}
TRAP_PEERS = {
    "lock": shipped("workflow/duffing/studies/benchmark/timed/trap_peers.lock"),
    "versions": "results/benchmarks/raw/trap_peers.txt",
}


use rule install_peers as install_trap_peers with:
    input:
        lock=TRAP_PEERS["lock"],
    output:
        versions=TRAP_PEERS["versions"],
    log:
        "logs/install_trap_peers.log",


rule fit_traps_by_peers:
    """Corner frequencies of one kind of trap, by each recipe of Pylake and Tweezepy."""
    input:
        **timed_program("traps"),
        **TRAP_PEERS,
    output:
        fits=TRAP_FITS.format(who="peers", case="{case}"),
    log:
        "logs/fit_traps_by_peers/{case}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        **job("fit_traps_by_peers", timed=True, **TRAP_SETTINGS),
    shell:
        RUN


rule fit_traps:
    """Our corner frequencies of the same series."""
    input:
        **timed_program("traps"),
    output:
        fits=TRAP_FITS.format(who="ours", case="{case}"),
    log:
        "logs/fit_traps/{case}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        **job("fit_traps", timed=True, **TRAP_SETTINGS),
    shell:
        RUN


rule tabulate_traps:
    """Our error on each kind of trap beside each peer's."""
    input:
        ours=expand(TRAP_FITS, who="ours", case=TRAP_CASES),
        peers=expand(TRAP_FITS, who="peers", case=TRAP_CASES),
    output:
        table=table_files("results/benchmarks/trap_peers", "Benchmarks", "traps"),
    log:
        "logs/tabulate_traps.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        **job("tabulate_traps", cases=TRAP_CASES),
    shell:
        RUN


use rule tabulate_traps as tabulate_spheres with:
    input:
        ours=expand(TRAP_FITS, who="ours", case=SPHERE_CASES),
        peers=expand(TRAP_FITS, who="peers", case=SPHERE_CASES),
    output:
        table=table_files("results/benchmarks/sphere_peers", "Benchmarks", "spheres"),
    log:
        "logs/tabulate_spheres.log",
    params:
        **job("tabulate_traps", cases=SPHERE_CASES),


rule time_beside_pylake:
    """Time our fits of a long clean trap, and Pylake's."""
    input:
        **timed_program("traps"),
        **TRAP_PEERS,
    output:
        costs=MEASURED.format(name="trap_speed"),
    log:
        "logs/time_beside_pylake.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: all_cores
    params:
        **job("time_beside_pylake", timed=True, seed=config["seed"], repeats=BENCHMARK["repeats"]),
    shell:
        RUN
