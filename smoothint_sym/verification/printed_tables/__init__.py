"""Checking a printed table against certified values, to the digits that each entry shows."""
