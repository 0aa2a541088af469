description: A first experiment, which takes minutes. It compares the default preset with the paper's.
instances: [la36-la40]
runs: 3
settings: {stop.time_limit: 5}
variants:
  paper: {preset: paper}
  memetic: {preset: memetic}
reference: paper
