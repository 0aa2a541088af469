# Run it in a folder with bounds.csv and instances/; docs/benchmarks.md says where they come from.
description: Da Col and Teppan's ten shops of 100 jobs and 100 machines, on two cores.
instances: ["instances/tai_100_100_*.txt"]
bounds: bounds.csv
runs: 1
settings: {stop.time_limit: 50, workers: 2}
variants:
  memetic: {preset: memetic}
