"""Tables and plotly charts of what the analysis finds, for the dashboard and the report alike."""
