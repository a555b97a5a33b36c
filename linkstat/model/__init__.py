"""The mechanism: its file, its joints and loads, and its link graph."""
