# Each setting is explained in config/README.md.
format_version: 1

# The one root of all randomness.
seed: 0

# x'' + a x' + b x + c x^3 = A w'. The paper's method needs two wells: b < 0 and c > 0.
oscillator:
  a: 1
  b: -2
  c: 1

# One row of Table I for each noise amplitude.
sweep:
  A: [0.6, 0.7, 0.8, 0.9, 1.0, 1.1, 1.2, 1.3]

simulation:
  # For each A, summed over its trajectories. Error bars shrink as its square root.
  duration: 100000
  trajectories: 16
  # Keep about ten samples before the first zero of the autocorrelation function.
  sample_interval: 0.1
  # The integrator's step. Its error falls as the square. With null it is chosen for you.
  dt: 0.005

correlation:
  # How stays in a well become one function: stay_mean, pooled_mean, joined or xi.
  reading: stay_mean

# The amplitudes that the figures show. They need not be in the sweep.
figures:
  density_A: 1.3
  weak_A: 0.1
  correlation_A: 1.1

# The target `article`.
article:
  authors: [The duffing developers]
  # Independent repeats of the sweep, for the method's bias and scatter.
  replicates: 10

# The target `benchmark`, with the oscillator above.
benchmark:
  A: 1.1
  # The estimators get `series` series of this duration at each interval and measurement noise.
  duration: 10000
  series: 5
  intervals: [0.1, 0.5]
  noises: [0, 0.1, 0.3]
  # Each simulator is timed for about this many seconds at each step size.
  seconds: 1
  # How often each command is timed. The median counts.
  repeats: 3
  # Rows of the smaller CSV file. The larger has ten times as many.
  rows: 1000000
  # Series of each kind of harmonic trap, for Pylake, Tweezepy and ourselves.
  traps: 60
  # Where the files of measured_recordings.csv lie. Those that are absent are skipped.
  recordings: ../shared/recordings

# The target `recordings` fits each row of this sample sheet.
recordings:
  samples: config/recordings.csv

# The target `validation`: replicate fits by both methods.
validation:
  # No cell gets more replicates than this. Lower it for a quick look.
  most_replicates: 100
  # A study is every combination of its lists, and takes the other values from here.
  base: {a: 1, b: -2, c: 1, A: 1.1, interval: 0.1, noise: 0, duration: 10000}
  studies:
    core: {A: [0.6, 1.1, 1.3], interval: [0.05, 0.1, 0.5], noise: [0, 0.1, 0.3], replicates: 50}
    amplitude: {A: [0.3, 0.5, 0.8, 1.2, 1.6, 2], replicates: 32}
    damping: {a: [0.05, 0.2, 1, 5, 20], replicates: 32}
    wells: {b: [-3, -2, -1, 0, 1, 2], replicates: 32}
    interval: {interval: [0.02, 0.1, 0.25, 0.8, 1.2], replicates: 32}
    noise: {noise: [0, 0.03, 0.1, 0.3, 0.5], replicates: 32}
    duration: {duration: [30, 100, 1000, 10000], replicates: 64}
    harmonic: {b: [2], c: [0], interval: [0.1, 0.5], noise: [0, 0.1], replicates: 16}
    corners: {a: [0.05, 5, 20], b: [-2, 2], A: [0.3, 2], interval: [0.5], noise: [0.1], replicates: 16}
  # Series from other models, at the interval and duration of `base`.
  impostors:
    kinds: [van_der_pol, coloured_force, state_dependent_noise, three_wells,
            unequal_wells, white_noise, constant, sine, drifting_baseline,
            kicks, slightly_coloured_force, band_limited_detector, coarse_digitiser,
            van_der_pol_in_range, coloured_force_in_range, state_dependent_noise_in_range,
            three_wells_in_range, white_noise_in_range]
    replicates: 10
  # Series in each cell of the studies of simulated recordings.
  recordings: {instrument: 30, damaged: 5, scan: 40, traps: 100, degrees: 30, dynamics: 30}
