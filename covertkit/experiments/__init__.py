"""The paper's Section V: the settings of its figures, and a verdict on each of its claims."""
