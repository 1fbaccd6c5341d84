rule gather_manifest:
    """The records of all jobs behind the paper, and the config, in one file."""
    input:
        results=PAPER,
    output:
        manifest=MANIFEST,
    log:
        "logs/gather_manifest.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    params:
        **job("gather_manifest", **config),
    shell:
        RUN


rule pack_crate:
    """The workflow, its results and their history as a Workflow Run RO-Crate."""
    input:
        manifest=MANIFEST,
    output:
        crate=directory("results/provenance/crate"),
    log:
        "logs/pack_crate.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=10,
    params:
        **job("pack_crate"),
    shell:
        RUN
