format: 1
preset: memetic
method: swarms
rule: mwr
prove: false
placement: auto
seed: 3
workers: null
stop:
  time_limit: null
  iterations: 2
  evaluations: null
  target: null
  stagnation: null
swarm:
  particles: 4
  layout: per_machine
  start: constructed
  move: blend
  pso:
    cycle: 200
    inertia: 1.0
    inertia_end: 0.4
    cognitive: 2.5
    cognitive_end: 1.5
    social: 0.5
    social_end: 2.0
    speed_limit: 0.5
  blend:
    least: 0.3
    most: 0.6
  differential:
    weight: 0.7
    crossover: 0.5
decoder:
  kind: active
  delay: 0.5
  reverse_every: 0
tabu:
  moves: 200
  sweeps: auto
  tenure: 3
  tenure_spread: 0.4
  window: 2000
  window_moves: 4000
communication:
  modes:
  - write_back
  - diversity
  - shared_coefficients
  context:
    trials: 1.0
  write_back:
    lateness: 0.5
  diversity:
    spread: 0.3
  relink:
    patience: 50
  shared_coefficients:
    share: 1.0
  turns:
    length: 1
    kick: true
    explore:
      inertia: 0.9
      cognitive: 2.0
      social: 2.0
    exploit:
      inertia: 0.4
      cognitive: 1.5
      social: 1.5
  bottleneck:
    share: 1.0
objective:
  tardiness: 10
  changeover: 1
islands:
  count: auto
  topology: ring
  interval: 2
  migrants: 1
  selection: best
  replacement: worst
  asynchronous: false
  overrides: []
cluster:
  address: null
  nodes: 1
  wait_seconds: 300.0
  actors_per_node: 64
  patience: 10.0
recovery:
  snapshot_seconds: 5.0
  attempts: 3
options: {}
digests: {}
