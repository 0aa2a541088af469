"""From rows of cells to a shop."""
