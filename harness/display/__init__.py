"""Results for people: as `text`, as `charts` and as the one-file `report`. Start at `columns`."""
