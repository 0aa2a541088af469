"""How good a schedule can be: lower bounds, and the CP-SAT model."""
