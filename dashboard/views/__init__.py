"""One module a page. The folder is not called `pages`, a name to which Streamlit gives a meaning of its own."""
