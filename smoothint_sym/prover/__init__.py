"""Signs proved for all N, and on them ``check``, best constants, boxes and Coq certificates."""
