description: >-
  The larger Lawrence problems on 1 to 16 islands. Every run has the whole cluster. To compare node
  counts, add a grid over a variant's cluster.nodes, as in variants.paper.grid.cluster.nodes=[1,2,4].
instances: [la21-la40]
runs: 3
settings: {stop.time_limit: 10}
grid:
  islands.count: [1, 2, 4, 8, 16]
  placement: [swarms, islands]
variants:
  paper: {preset: paper}
  memetic: {preset: memetic}
