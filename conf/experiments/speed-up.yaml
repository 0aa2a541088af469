description: >-
  How much sooner more cores give an equally good schedule. The cores are emulated, so a small
  machine does their work. Two cores with several time limits are the yardstick.
instances: [ta41, ta46]
runs: 3
variants:
  yardstick: {emulate.cores: 2, grid: {stop.time_limit: [2, 5, 20, 60]}}
  cores: {stop.time_limit: 5, grid: {emulate.cores: [1, 4, 16, 64]}}
