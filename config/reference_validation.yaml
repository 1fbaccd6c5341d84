# The sizes behind results/reference/validation, which take about 20 minutes on two cores:
#   snakemake --cores all reference_validation --configfile config/reference_validation.yaml
validation:
  studies:
    core: {replicates: 16}
    amplitude: {replicates: 8}
    damping: {replicates: 8}
    wells: {replicates: 8}
    interval: {replicates: 8}
    noise: {replicates: 8}
    duration: {replicates: 16}
    harmonic: {replicates: 8}
    corners: {replicates: 8}
  impostors: {replicates: 4}
  recordings: {damaged: 3, traps: 50}
