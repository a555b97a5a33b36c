"""Scenes and tables become figures, files and text."""
