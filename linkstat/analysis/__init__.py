"""The public functions on mechanisms, and their results."""
