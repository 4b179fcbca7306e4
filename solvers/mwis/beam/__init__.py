"""The dynamic program that keeps the W most promising tuples. Start at `walk`."""
