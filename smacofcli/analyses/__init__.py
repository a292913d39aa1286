"""Analyses of fits: one folder for each, and the modules that they share.

A folder's `__init__.py` declares the analysis once, for Python and the command line, and imports
nothing heavy, since `--help` reads it. Its `analysis.py` computes, and its `picture.py` draws.
"""
