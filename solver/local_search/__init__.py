"""From a schedule to a better one. Start with method.py; each method has a folder."""
