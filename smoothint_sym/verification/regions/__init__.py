"""The paper's questions, asked of a whole box of families."""
