description: The larger Lawrence shops with due dates. 30 s on two cores.
instances: [la21-due, la22-due, la23-due, la24-due, la25-due, la26-due, la27-due, la28-due,
  la29-due, la30-due, la31-due, la32-due, la33-due, la34-due, la35-due, la36-due,
  la37-due, la38-due, la39-due, la40-due]
runs: 1
settings: {objective: tardiness, stop.time_limit: 30, workers: 2}
variants:
  memetic: {preset: memetic}
  atc: {preset: dispatch, rule: atc}
reference: atc
