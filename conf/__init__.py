"""The settings schema, its loader, and the shipped presets, experiments and cluster files."""
