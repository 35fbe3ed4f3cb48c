"""From an observed I back to N: the certified decoder, its margins, and the paper's rules."""

PAPER_TABLE = 30  # the number of rows in the table of §7.4
