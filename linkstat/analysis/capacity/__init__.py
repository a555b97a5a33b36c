"""How large a load may be."""
