"""Runs one of our modules as a program, whatever the user's folder or PYTHONPATH has under our packages' names."""

import runpy
import sys

from widthbench._base.namesakes import OURS

OURS.claim()
runpy.run_module(sys.argv.pop(1), run_name="__main__", alter_sys=True)
