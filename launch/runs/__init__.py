"""One solve: its folder, checkpoints, result, progress and interruption."""
