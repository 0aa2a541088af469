# Run it in a folder with bounds.csv and instances/; docs/benchmarks.md says where they come from.
description: Large shops with a known optimum, 10 s on two cores.
instances: ["instances/bel0[01].txt", instances/tai_1000_10_1.txt, instances/tai_10_1000_1.txt]
bounds: bounds.csv
runs: 1
settings: {stop.time_limit: 10, workers: 2}
variants:
  memetic: {preset: memetic}
  cpsat: {preset: cpsat}
reference: cpsat
