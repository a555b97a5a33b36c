"""The one judge: what can go wrong, in which situations to look, and what was found."""
