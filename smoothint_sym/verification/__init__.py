"""The claims of the paper, the inequality checker and the classification of families."""
