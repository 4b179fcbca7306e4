"""Graph algorithms on arrays, usable without the harness. The modules here are all that a solver's author reads.

Start at `contract`. Each problem has a package, whose modules are its solvers and whose folders are their machinery.
"""
