description: The time that two cores take to reach ft10's optimum.
instances: [ft10]
runs: 15
settings: {stop.time_limit: 10, workers: 2}
variants:
  memetic: {preset: memetic}
  cpsat: {preset: cpsat}
reference: cpsat
