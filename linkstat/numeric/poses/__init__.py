"""Where the links are, and how fast they move, as the drives travel."""
