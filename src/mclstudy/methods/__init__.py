"""Localization methods, one to a file. They see observations and never the truth."""
