from duffing.provenance.reference.catalogue import copies_by_target

# With no declared output these always run: the dates of committed files say nothing.
for target, copies in copies_by_target().items():

    rule:
        name:
            target
        input:
            [copy.source for copy in copies],
        log:
            f"logs/{target}.log",
        # Each is published as soon as it is made, in case a long run is cut short.
        priority: 1
        localrule: True
        conda:
            ENVIRONMENT
        params:
            **job("publish", target=target),
        shell:
            RUN
