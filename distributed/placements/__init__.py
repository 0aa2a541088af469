"""Where swarms and islands live, and how a search survives their loss."""
