"""The design studio: every scenario key, the schemes side by side, and files in and out."""

from .panel import Studio

__all__ = ["Studio"]
