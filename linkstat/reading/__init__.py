"""From text to a checked document."""
