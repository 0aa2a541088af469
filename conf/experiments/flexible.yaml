# Run it in a folder that has flexible/NAME.txt and flexible/bounds.csv; docs/experiments.md says
# where they come from. For one family, add instances="flexible/mk*.txt".
description: Flexible shops, 30 s on two cores.
instances: ["flexible/*.txt"]
bounds: flexible/bounds.csv
runs: 1
settings: {stop.time_limit: 30, workers: 2}
variants:
  memetic: {preset: memetic}
  cpsat: {preset: cpsat}
reference: cpsat
