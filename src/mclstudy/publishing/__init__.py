"""Executing chapters, and making pages, the site and the PDF from them."""
