"""Style sheets and page templates."""
