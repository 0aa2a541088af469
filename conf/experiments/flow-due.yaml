# Run it in a folder with literature/; docs/benchmarks.md says where the shops come from.
description: Flow shops with due dates, with and without overtaking. 30 s on two cores.
instances: ["literature/flowdue-*"]
runs: 1
settings: {objective: tardiness, stop.time_limit: 30, workers: 2}
variants:
  permutation: {preset: memetic, permutation: true}
  memetic: {preset: memetic}
  atc: {preset: dispatch, rule: atc}
reference: atc
