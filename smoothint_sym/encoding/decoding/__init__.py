"""From an observed I back to N: the certified decoder, its margins, and the paper's rules."""
