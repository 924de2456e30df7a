"""Thousands of runs at once, each as one lane of NumPy arrays."""
