description: Independent swarms against the cooperative preset, at equal time on one core.
instances: [la21, la24, la25, la27, la29, la36-la40]
runs: 5
settings: {stop.time_limit: 1}
variants:
  independent: {preset: paper}
  cooperative: {preset: cooperative}
reference: independent
