description: >-
  Eight islands against one at equal total work: each run has one core for 40 s, and sizes on auto.
instances: [ta41-ta50]
runs: 1
settings: {stop.time_limit: 40, workers: 1}
variants:
  one: {islands.count: 1}
  eight: {islands.count: 8}
reference: one
