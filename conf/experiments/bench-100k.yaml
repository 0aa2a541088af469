# Run it in a folder with bounds.csv and instances/; docs/benchmarks.md says where they come from.
description: The largest shops and the hardest large one, 60 s on two cores.
instances: [instances/dct-short-100-100000-1.txt, instances/tai_1000_100_1.txt, instances/tai_100_100_1.txt]
bounds: bounds.csv
runs: 1
settings: {stop.time_limit: 60, workers: 2}
variants:
  memetic: {preset: memetic}
  cpsat: {preset: cpsat}
reference: cpsat
