# A paper in miniature, for tests and for trying a cluster:
#   snakemake --cores all --configfile config/small.yaml
sweep:
  A: [0.8, 1.1]

simulation:
  duration: 8000
  dt: 0.02

figures:
  density_A: 1.1

article:
  replicates: 3

benchmark:
  duration: 1000
  series: 2
  intervals: [0.5]
  noises: [0.1]
  seconds: 0.2
  repeats: 1
  rows: 10000
  traps: 2

validation:
  most_replicates: 2
  base: {duration: 500}
  studies:
    core: {A: [1.1], interval: [0.1], noise: [0, 0.1]}
    amplitude: {replicates: 0}
    damping: {replicates: 0}
    wells: {replicates: 0}
    interval: {replicates: 0}
    noise: {replicates: 0}
    duration: {replicates: 0}
    harmonic: {replicates: 0}
    corners: {replicates: 0}
  impostors: {kinds: [white_noise, kicks]}
  recordings: {instrument: 0, damaged: 0, scan: 1, traps: 0, degrees: 0, dynamics: 0}
