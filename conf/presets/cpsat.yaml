# A baseline: OR-Tools' CP-SAT on the standard model. It needs the `cpsat` extra.
method: cpsat
stop: {time_limit: 10}
