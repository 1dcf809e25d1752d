"""The figures and diagrams of single chapters, one module a chapter."""
