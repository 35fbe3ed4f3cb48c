"""Identities between sums that hold N, closed forms and sequences, by a common recurrence."""
