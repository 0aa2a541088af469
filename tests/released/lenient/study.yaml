instances: [plan.xlsx]
reading: {start: "2027-03-01 06:00"}
runs: 1
variants:
  rule: {preset: dispatch, rule: spt}
