"""Forces and poles found as a draughtsman finds them. Never sees the numeric solver."""
