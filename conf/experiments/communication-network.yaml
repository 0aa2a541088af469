description: >-
  How much delay and loss do the useful modes bear? The cooperative preset with 10,000 evaluations, which are 500 rounds.
instances: [la21, la24, la25, la27, la29, la36-la40]
runs: 2
settings: {preset: cooperative, stop.evaluations: 10000}
variants:
  cooperative: {}
  job_times: {communication.modes: [write_back, diversity, shared_coefficients, bottleneck, job_times]}
  no diversity: {communication.modes: [write_back, shared_coefficients, bottleneck]}
  delay 1: {communication.delay: 1}
  delay 4: {communication.delay: 4}
  delay 16: {communication.delay: 16}
  loss 0.1: {communication.loss: 0.1}
  loss 0.3: {communication.loss: 0.3}
  loss 0.6: {communication.loss: 0.6}
reference: cooperative
