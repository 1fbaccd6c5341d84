# A few series of each kind, to see in ten minutes whether a change broke the fit:
#   snakemake --cores all validation --configfile config/short_validation.yaml
# They are the first series of the whole validation, and their tables replace its tables.
validation:
  most_replicates: 10
  studies:
    core: {A: [0.6, 1.3], interval: [0.1, 0.5], noise: [0, 0.3], replicates: 10}
    amplitude: {replicates: 0}
    damping: {replicates: 4}
    wells: {replicates: 0}
    interval: {replicates: 0}
    noise: {replicates: 0}
    duration: {duration: [100, 1000], replicates: 10}
    harmonic: {replicates: 0}
    corners: {replicates: 0}
  impostors: {replicates: 1}
  recordings: {instrument: 4, damaged: 1, scan: 5, traps: 5, degrees: 3, dynamics: 4}
