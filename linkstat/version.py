"""The release of linkstat."""

VERSION = "1.1.0"
