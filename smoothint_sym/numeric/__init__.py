"""A family's certified values and table columns, and the independent mpmath evaluator."""
