"""RedAlert (Bonnet and Duron, PACE 2023): contract the best of many sampled pairs, as many at a time as the clock asks.

Where it departs from the paper:

- The marks at 260 s and 285 s of 300 s are shares of the time limit, or of the steps.
- A sample is never larger than a few times the number of pairs that there are.
- A pair whose degrees are too far apart for it to be selected is not priced, so a hub costs nothing.
- The matrix prices pairs exactly, by popcount, where the paper samples its columns.
- Vertices without edges are left for the end.
- The balanced scheme replaces a width above sqrt(m) only if making its contractions shows it to be better.
"""
