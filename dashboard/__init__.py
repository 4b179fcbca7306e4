"""The Streamlit pages, which only arrange what the harness computes and draws. Start at `page`."""
