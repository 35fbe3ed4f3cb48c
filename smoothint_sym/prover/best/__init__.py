"""The best constant in a statement: solved for, maximised over N, and proved."""
