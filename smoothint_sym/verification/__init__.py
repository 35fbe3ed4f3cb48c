"""The paper's claims, the classification of families, and checks of statements and tables."""
