"""The plotly figures of the dashboard and the report. Start at `frame`, which they all share."""
