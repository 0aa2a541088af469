# Run it in a folder with bounds.csv and instances/; docs/benchmarks.md says where they come from.
description: Shops of 10,000 operations, 15 s on two cores.
instances: ["instances/dct-*-100-10000-1.txt", instances/tai_100_100_1.txt]
bounds: bounds.csv
runs: 1
settings: {stop.time_limit: 15, workers: 2}
variants:
  memetic: {preset: memetic}
  cpsat: {preset: cpsat}
reference: cpsat
