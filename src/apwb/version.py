"""The release. Packaging reads it from here."""

__version__ = "1.2.0"
