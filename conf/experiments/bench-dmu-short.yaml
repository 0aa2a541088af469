# Run it in a folder with bounds.csv and instances/; docs/benchmarks.md says where they come from.
description: The dmu problems of up to 450 operations, 10 s on two cores.
instances: [instances/dmu01.txt, instances/dmu06.txt, instances/dmu11.txt, instances/dmu41.txt, instances/dmu46.txt, instances/dmu51.txt]
bounds: bounds.csv
runs: 1
settings: {stop.time_limit: 10, workers: 2}
variants:
  memetic: {preset: memetic}
  cpsat: {preset: cpsat}
reference: cpsat
