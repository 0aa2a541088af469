"""From a schedule to a better one: local search on the disjunctive graph."""
