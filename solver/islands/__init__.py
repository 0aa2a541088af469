"""The search loop: islands, migration and stopping."""
