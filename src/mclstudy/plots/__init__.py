"""Figures in one theme, and the way that chapters show them."""
