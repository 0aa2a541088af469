"""Local search on the order of whole jobs, for flow shops and for one machine. See line.py."""
