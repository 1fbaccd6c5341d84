$schema: https://json-schema.org/draft/2020-12/schema
description: The config of the workflow. config/README.md explains each setting.
type: object
additionalProperties: false
required: [format_version, seed, oscillator, sweep, simulation, correlation, figures]
properties:
  format_version: {type: integer, const: 1}
  seed: {type: integer, minimum: 0}

  oscillator:
    type: object
    additionalProperties: false
    required: [a, b, c]
    properties:
      a: &positive {type: number, exclusiveMinimum: 0}
      b: {type: number}
      c: {type: number, minimum: 0}

  sweep:
    type: object
    additionalProperties: false
    required: [A]
    properties:
      A: {type: array, items: *positive, minItems: 1, uniqueItems: true}

  simulation:
    type: object
    additionalProperties: false
    required: [duration, trajectories, sample_interval, dt]
    properties:
      duration: *positive
      trajectories: {type: integer, minimum: 1}
      sample_interval: *positive
      dt: {type: [number, "null"], exclusiveMinimum: 0}

  correlation:
    type: object
    additionalProperties: false
    required: [reading]
    properties:
      reading: {enum: [stay_mean, pooled_mean, joined, xi]}

  figures:
    type: object
    additionalProperties: false
    required: [density_A, weak_A, correlation_A]
    properties:
      density_A: *positive
      weak_A: *positive
      correlation_A: *positive

  article:
    type: object
    additionalProperties: false
    properties:
      authors: {type: array, items: {type: string, minLength: 1}, minItems: 1}
      replicates: {type: integer, minimum: 2}

  benchmark:
    type: object
    additionalProperties: false
    required: [A, duration, series, intervals, noises, seconds, repeats, rows]
    properties:
      A: *positive
      duration: *positive
      series: {type: integer, minimum: 2}
      intervals: {type: array, items: *positive, minItems: 1, uniqueItems: true}
      noises: {type: array, items: {type: number, minimum: 0}, minItems: 1, uniqueItems: true}
      seconds: *positive
      repeats: {type: integer, minimum: 1}
      rows: {type: integer, minimum: 1000}
      traps: {type: integer, minimum: 2}
      recordings: {type: string, minLength: 1}

  recordings:
    type: object
    additionalProperties: false
    required: [samples]
    properties:
      samples: {type: string, minLength: 1}
      folder: {type: string, minLength: 1}

  validation:
    type: object
    additionalProperties: false
    required: [most_replicates, base, studies, impostors]
    properties:
      most_replicates: {type: integer, minimum: 2}
      base:
        type: object
        additionalProperties: false
        required: [a, b, c, A, interval, noise, duration]
        properties:
          a: *positive
          b: {type: number}
          c: &unsigned {type: number, minimum: 0}
          A: *positive
          interval: *positive
          noise: *unsigned
          duration: *positive
      studies:
        type: object
        propertyNames: {type: string, pattern: "^[A-Za-z0-9_]+$"}
        additionalProperties:
          type: object
          additionalProperties: false
          required: [replicates]
          properties:
            a: &positives {type: array, items: *positive, minItems: 1, uniqueItems: true}
            b: {type: array, items: {type: number}, minItems: 1, uniqueItems: true}
            c: &unsigneds {type: array, items: *unsigned, minItems: 1, uniqueItems: true}
            A: *positives
            interval: *positives
            noise: *unsigneds
            duration: *positives
            replicates: &replicates {type: integer, minimum: 0}
      impostors:
        type: object
        additionalProperties: false
        required: [kinds, replicates]
        properties:
          kinds:
            type: array
            uniqueItems: true
            items:
              enum: [van_der_pol, coloured_force, state_dependent_noise, three_wells,
                     unequal_wells, white_noise, constant, sine, drifting_baseline, kicks,
                     slightly_coloured_force, band_limited_detector, coarse_digitiser,
                     van_der_pol_in_range, coloured_force_in_range, state_dependent_noise_in_range,
                     three_wells_in_range, white_noise_in_range]
          replicates: *replicates
      recordings:
        type: object
        additionalProperties: false
        properties:
          instrument: *replicates
          damaged: *replicates
          scan: *replicates
          traps: *replicates
          degrees: *replicates
          dynamics: *replicates
