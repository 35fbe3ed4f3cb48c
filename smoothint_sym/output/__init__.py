"""Tables, LaTeX, plots and the report."""
