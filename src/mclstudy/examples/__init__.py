"""Code for readers to copy."""
