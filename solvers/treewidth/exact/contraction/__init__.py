"""RTW's recursion on contractions of the graph. Start at `rtw_recursion`."""
