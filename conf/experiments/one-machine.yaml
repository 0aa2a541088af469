# Run it in a folder with literature/; docs/benchmarks.md says where the shops come from.
description: Weighted tardiness on one machine, for 2 s, or 10 s with set-ups, on two cores.
instances: ["literature/wt100-*", "literature/wtsds-*"]
runs: 1
settings: {objective: tardiness, stop.time_limit: 10, workers: 2}
variants:
  short: {preset: memetic, stop.time_limit: 2, instances: ["literature/wt100-*"]}
  long: {preset: memetic, instances: ["literature/wtsds-*"]}
  atc: {preset: dispatch, rule: atc}
reference: atc
