$schema: https://json-schema.org/draft/2020-12/schema
description: The settings of every experiment, as in config/config.yaml.

$defs:
  positive: &positive {type: number, exclusiveMinimum: 0}
  epsilon: &epsilon {type: number, exclusiveMinimum: 0, maximum: 1}
  beta: &beta {type: number, minimum: 0, maximum: 1}
  gamma: &gamma {type: number, minimum: 1}
  cells: &cells {type: integer, minimum: 10}
  formula: &formula {type: string}
  field: &field {type: [string, number]}
  boundary: &boundary {enum: [periodic, extrapolate, wall, fixed]}
  domain: &domain {type: array, items: {type: number}, minItems: 2, maxItems: 2}
  list: &list {type: array, minItems: 1, uniqueItems: true}
  epsilons: &epsilons {<<: *list, items: *epsilon}
  betas: &betas {<<: *list, items: *beta}
  gammas: &gammas {<<: *list, items: *gamma}
  formulas: &formulas {<<: *list, items: *formula}
  meshes: &meshes {<<: *list, items: *cells, minItems: 2}
  closed: &closed {type: object, additionalProperties: false}

<<: *closed
required: [quick, sweep, cfl, ap_limits, tables, perturbations, long_time, mesh_sensitivity, theorems, beyond, thresholds]
properties:
  quick: {type: boolean}
  sweep: {type: string}
  cfl: {<<: *positive, maximum: 1}

  ap_limits:
    <<: *closed
    required: [paper, ours]
    properties:
      paper:
        <<: *closed
        minProperties: 9
        properties:
          potential: *field
          domain: *domain
          density: *field
          boundary: *boundary
          t_end: *positive
          cells: *cells
          fine_cells: *cells
          stiff_epsilon: *epsilon
          hyperbolic_beta: *beta
      ours:
        <<: *closed
        minProperties: 1
        properties:
          gamma: *gamma

  tables:
    <<: *closed
    required: [paper, ours]
    properties:
      paper:
        <<: *closed
        minProperties: 8
        properties:
          beta: *beta
          domain: *domain
          density: *field
          t_end: *positive
          isentropic_gamma: *gamma
          epsilons: *epsilons
          potentials: *formulas
          meshes: *meshes
      ours:
        <<: *closed
        minProperties: 1
        properties:
          boundary: *boundary

  perturbations:
    <<: *closed
    required: [paper, ours]
    properties:
      paper:
        <<: *closed
        minProperties: 10
        properties:
          beta: *beta
          potential: *field
          domain: *domain
          boundary: *boundary
          cells: *cells
          isentropic_gamma: *gamma
          isentropic_t_end: *positive
          stiff_epsilon: *epsilon
          bump: *formula
          amplitudes: {<<: *list, items: *positive, minItems: 2, maxItems: 2}
      ours:
        <<: *closed
        minProperties: 1
        properties:
          isothermal_t_end: *positive

  long_time:
    <<: *closed
    required: [paper, ours]
    properties:
      paper:
        <<: *closed
        minProperties: 8
        properties:
          beta: *beta
          gamma: *gamma
          potential: *field
          domain: *domain
          density: *field
          boundary: *boundary
          t_end: *positive
          epsilons: {<<: *epsilons, minItems: 4, maxItems: 4}
      ours:
        <<: *closed
        minProperties: 1
        properties:
          cells: *cells

  mesh_sensitivity:
    <<: *closed
    required: [paper, ours]
    properties:
      paper:
        <<: *closed
        minProperties: 5
        properties:
          epsilon: *epsilon
          domain: *domain
          density: *field
          boundary: *boundary
          meshes: {<<: *meshes, minItems: 3, maxItems: 3}
      ours:
        <<: *closed
        minProperties: 5
        properties:
          gamma: *gamma
          potential: *field
          parabolic_t_end: *positive
          hyperbolic_beta: *beta
          hyperbolic_t_end: *positive

  theorems:
    <<: *closed
    required: [ours]
    properties:
      ours:
        <<: *closed
        minProperties: 11
        properties:
          gamma: *gamma
          potential: *field
          domain: *domain
          density: *field
          boundary: *boundary
          t_end: *positive
          cells: *cells
          stiff_epsilon: *epsilon
          hyperbolic_beta: *beta
          meshes: {<<: *meshes, minItems: 3, maxItems: 3}
          time_steps: {<<: *list, items: *positive, minItems: 3, maxItems: 3}

  beyond:
    <<: *closed
    required: [ours]
    properties:
      ours:
        <<: *closed
        minProperties: 7
        properties:
          epsilons: *epsilons
          betas: *betas
          meshes: *meshes
          gammas: *gammas
          sod_epsilons: *epsilons
          timed_epsilons: *epsilons
          transport_gamma: *gamma

  thresholds:
    <<: *closed
    minProperties: 9
    properties:
      round_off: *positive
      identical: *positive
      agreement: *positive
      coarse_agreement: *positive
      overshoot: *positive
      precision: *positive
      first_order: *positive
      better: *positive
      much_better: *positive
