# Run it in a folder with literature/; docs/benchmarks.md says where the shops come from.
description: The flow time of flow shops, with and without overtaking. 30 s on two cores.
instances: ["literature/flowtime-*"]
runs: 1
settings: {objective: flow_time, stop.time_limit: 30, workers: 2}
variants:
  permutation: {preset: memetic, permutation: true}
  memetic: {preset: memetic}
  spt: {preset: dispatch, rule: spt}
reference: spt
