"""Files in, observations out."""
