description: >-
  Section 6 of Yen and Ivers (2009), with each Giffler-Thompson decoder, and the single swarm over a
  permutation with repetition that the paper argues against. Runs stop at the optimum.
instances: [ft06, ft10, ft20, la01-la15]
runs: 15
variants:
  non_delay: {preset: paper}
  parameterized: {preset: paper, decoder.kind: parameterized}
  active: {preset: paper, decoder.kind: active}
  single_swarm: {preset: single_swarm}
  random_search: {preset: random_search}
reference: non_delay
