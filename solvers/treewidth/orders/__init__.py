"""Elimination orders: their trees and bags, and two ways to make them. Start at `heuristics`."""
