"""The general kind of term: any expression that has an expansion for large n."""
