"""The pictures and explorers of each chapter."""
