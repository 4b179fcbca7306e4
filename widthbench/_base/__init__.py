"""What both the package `widthbench` and the harness need. It imports neither of them."""
