"""Pages for the browser, with their scripts and styles."""
