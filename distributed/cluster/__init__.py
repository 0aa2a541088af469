"""Finding, starting and watching Ray."""
