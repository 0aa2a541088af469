instances: [ft10]
runs: 2
settings: {stop.evaluations: 100}
variants:
  paper: {preset: paper}
  walk: {method: "parts.py:Walk"}
