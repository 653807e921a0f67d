"""The chapters, in MyST Markdown."""
