"""The contraction heuristic behind `auto`: agglomerative clustering under a limit on the red degrees."""
