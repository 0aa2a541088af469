# Run it in a folder with literature/; docs/benchmarks.md says where the shops come from.
description: Flow shops, some with set-ups, with and without overtaking. 30 s on two cores.
instances: ["literature/flow-*", "literature/flowsetup-*"]
runs: 1
settings: {objective: makespan, stop.time_limit: 30, workers: 2}
variants:
  permutation: {preset: memetic, permutation: true}
  memetic: {preset: memetic}
  mwr: {preset: dispatch, rule: mwr}
reference: mwr
