description: >-
  What are letters from swarm to swarm worth? The paper's method, with 10,000 evaluations, in which neighbours tell each
  other how early they want each job.
instances: [la21, la24, la25, la27, la29, la36-la40]
runs: 2
settings: {preset: paper, stop.evaluations: 10000}
variants:
  independent: {}
  job_times all: {communication.modes: [job_times]}
  job_times ring: {communication: {modes: [job_times], neighbours: ring}}
reference: independent
