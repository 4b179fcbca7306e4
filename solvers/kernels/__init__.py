"""Compiled data structures that several problems share. Each stands alone; `heap` shows the style."""
