"""A shop as a model for CP-SAT, and the search of it. Only this package needs OR-Tools."""
