"""The formats that are rows of labels. Start at `edge_list`, and see `evidence` for how they are told apart."""
