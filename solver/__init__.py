"""The mathematics: no Ray, no files, no printing."""
