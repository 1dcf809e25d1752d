"""The simulated network: truth in, observations out."""
