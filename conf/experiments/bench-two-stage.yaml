# Run it in a folder with bounds.csv and instances/; docs/benchmarks.md says where they come from.
description: Eight two-stage shops of Demirkol, Mehta and Uzsoy, on two cores, for 30 s and for 300 s.
instances: ["instances/dmu[4-7][49].txt"]
bounds: bounds.csv
runs: 1
settings: {workers: 2}
variants:
  short: {stop.time_limit: 30}
  long: {stop.time_limit: 300}
reference: short
