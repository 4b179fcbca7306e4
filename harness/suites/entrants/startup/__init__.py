"""A folder for a solver's PYTHONPATH. Python imports its `sitecustomize` as it starts, so it holds nothing else."""
