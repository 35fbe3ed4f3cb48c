"""The rational kind of term: z^n times a rational function of n, or times (n + h)^-s."""
