# The manual's worked examples: the arguments of `duffing simulate` and of `duffing fit`.
WORKED_EXAMPLES = {
    "example": ("example.csv --noise 0.05", ""),
    "lopsided": ("example.csv --tilt 0.3 --noise 0.05", ""),
    "tilted": ("example.csv --tilt 0.3 --noise 0.05", "--tilt"),
    "bead": (
        "bead.csv --model overdamped --b 20 --c 0 --A 0.6335 --rate 100 --duration 600"
        " --exposure 0.01 --wander 1e-5 --line 60 0.02 --noise 0.005",
        "--model overdamped --degree 1 --exposure 0.01 --temperature 295 --scale 1e-6",
    ),
    "beam": (
        "beam.csv --a 125.66 --b 3.948e7 --c 0 --A 1e5 --rate 1e4 --duration 10"
        " --mode 1700 80 2 --mode 600 30 1.5 --noise 0.05",
        "--degree 1 --fit-range 850 1200 --time-unit s",
    ),
    "soft": ("soft.csv --b -2 --c 2.2 --c5 -0.6 --c7 0.06 --A 1 --noise 0.02", "--degree 7"),
    "damping": (
        "cycle.csv --a -1 --eta 1 --b 1 --c 0 --A 0.3 --duration 2000 --noise 0.02",
        "--nonlinear-damping",
    ),
    "shaken": (
        "shaken.csv --a 0.2 --b 1 --c 0.5 --A 0.02 --drive-noise 0.05 0.4 0.5"
        " --duration 2000 --noise 0.02",
        "--drive drive",
    ),
}


rule draw_worked_example:
    """Run one of the manual's examples. Keep what it prints, and its sheet in small."""
    output:
        png="results/manual/{example}.png",
        printed="results/manual/{example}.txt",
    log:
        "logs/draw_worked_example/{example}.log",
    wildcard_constraints:
        example="|".join(WORKED_EXAMPLES),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        **job(
            "draw_worked_example",
            arguments=lambda wildcards: list(WORKED_EXAMPLES[wildcards.example]),
        ),
    shell:
        RUN
