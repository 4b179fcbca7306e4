"""Replaces parts of numba's pipeline, which halves the time that compiling takes. Start at `dispatcher`.

It uses numba's private names, and so is imported only under the versions that `decorators` lists.
"""
