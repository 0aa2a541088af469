description: Two presets on a benchmark and a table.
instances: [ft06, orders.csv]
runs: 2
settings: {stop.iterations: 3, swarm.particles: 4}
variants:
  pso: {preset: paper}
  random: {preset: random_search}
reference: random
