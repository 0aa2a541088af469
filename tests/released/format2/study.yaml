description: A search and a rule on a benchmark and a plant.
instances: [ft06-due, works]
reading: {unit: minutes, start: "2027-03-01 06:00"}
runs: 2
settings: {objective: tardiness}
variants:
  search: {stop.iterations: 2, swarm.particles: 4, tabu.moves: 200}
  rule: {preset: dispatch, rule: edd}
reference: rule
