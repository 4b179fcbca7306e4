"""The formats that are rows of labels. Start at `edge_list`."""
