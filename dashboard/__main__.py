"""Starts Streamlit, with this command's options. The slow imports come first, so that no page waits for them."""

import gc
import importlib
import pkgutil
import sys
from pathlib import Path

import plotly.graph_objects as go
from streamlit.web import cli

from dashboard import drawings, views
from harness.problems.catalogue import PROBLEMS
from solvers.registry import solvers_for

for package in (views, drawings):
    for module in pkgutil.iter_modules(package.__path__):
        importlib.import_module(f"{package.__name__}.{module.name}")
for problem in PROBLEMS:
    solvers_for(problem)
go.Figure([go.Scatter(), go.Heatmap(), go.Bar()]).to_json()
# Streamlit collects garbage after every page, and need not search the libraries for it.
gc.freeze()

cli.main(["run", str(Path(__file__).with_name("app.py")), *sys.argv[1:]], prog_name="streamlit")
