"""The heuristic dynamic program of Carpentier, Jooken and Goedgebeur, "A heuristic algorithm for the Maximum Happy
Vertices problem using tree decompositions", section 5. It keeps the W most promising tuples at each node of a nice
tree decomposition, and is exact if it never had to drop one.

A node costs O(W (w + k + Δ²)), and a join without a matching pair of tuples O(W² w) more. Memory is O(W n).

Where it departs from the paper's pseudocode:

- Two tuples are alike when their bags have the same colours and the same H-vertices, at forget nodes as at joins, so
  U and P_U do not tell tuples apart. Equation 5 and the proof of optimality both depend on that. For the same reason
  a join finds its matches by hashing, not by a distance of 0, which zero weights give to tuples that differ.
- A precoloured vertex takes only its own colour, and counts as one of its own precoloured neighbours.
- The W best of a node's candidates are selected at once, with ties at random, and only those are built.
- A tuple holds its bag alone. The labels of the border follow from the bag, and `history` holds the rest.
- Of the tuples nearest to one without a match, the one with the highest evaluation is merged with it.
"""
