# It needs no file. For shops of your own, add instances="shops/*.json".
description: >-
  Weighted tardiness on Lawrence's shops with due dates, and on generated plants with a choice of
  machines, changeovers and breaks. 30 s on two cores.
instances:
  [la16-due, la21-due, la28-due, la33-due, la38-due,
   plant-80-1, plant-200-1, plant-200-1-breaks, plant-1000-1]
runs: 1
settings: {objective: tardiness, stop.time_limit: 30, workers: 2}
variants:
  memetic: {preset: memetic}
  cpsat: {preset: cpsat}
reference: cpsat
