"""What a shop and a schedule are. A new constraint starts here."""
