description: The Lawrence problems, 30 s on two cores.
instances: [la01-la40]
runs: 3
settings: {stop.time_limit: 30, workers: 2}
variants:
  memetic: {preset: memetic}
  cpsat: {preset: cpsat}
reference: cpsat
