"""A chapter's other forms: a notebook, a check under papermill, and a page of the web book."""
