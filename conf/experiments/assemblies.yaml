# Run it in a folder that has assembly/NAME.txt; docs/experiments.md says where they come from.
description: >-
  The flexible shops with precedence graphs of Birgin and others (2014), on two cores: 10 s against
  CP-SAT's 60.
instances: ["assembly/*.txt"]
runs: 1
settings: {workers: 2}
variants:
  memetic: {preset: memetic, stop.time_limit: 10}
  cpsat: {preset: cpsat, stop.time_limit: 60}
reference: cpsat
