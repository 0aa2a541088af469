# Run it in a folder with bounds.csv and instances/; docs/benchmarks.md says where they come from.
description: Sixteen problems of Demirkol, Mehta and Uzsoy, 30 s on two cores.
instances: ["instances/dmu?[16].txt"]
bounds: bounds.csv
runs: 1
settings: {stop.time_limit: 30, workers: 2}
variants:
  memetic: {preset: memetic}
  cpsat: {preset: cpsat}
reference: cpsat
