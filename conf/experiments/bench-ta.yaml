description: Taillard's first fifty problems, 30 s on two cores.
instances: [ta01-ta50]
runs: 1
settings: {stop.time_limit: 30, workers: 2}
variants:
  memetic: {preset: memetic}
  cpsat: {preset: cpsat}
reference: cpsat
