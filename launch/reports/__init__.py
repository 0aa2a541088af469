"""The files that a solve or an experiment leaves for people to read."""
