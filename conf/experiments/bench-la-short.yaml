description: The ten hardest Lawrence problems, 5 s on two cores.
instances: [la21, la24, la25, la27, la29, la36-la40]
runs: 3
settings: {stop.time_limit: 5, workers: 2}
variants:
  memetic: {preset: memetic}
  cpsat: {preset: cpsat}
reference: cpsat
