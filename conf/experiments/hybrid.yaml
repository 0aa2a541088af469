# Run it in a folder with literature/; docs/benchmarks.md says where the shops come from.
description: Flow shops with parallel machines. 30 s on two cores.
instances: ["literature/hybrid-*"]
runs: 1
settings: {objective: makespan, stop.time_limit: 30, workers: 2}
variants:
  memetic: {preset: memetic}
  mwr: {preset: dispatch, rule: mwr}
reference: mwr
