"""Whole descents in compiled code, for problems so small that Python would be the cost.

They cover free points with Euclidean distances, and disparities that are fixed, bounded or ordinal.
A first small fit waits for all this to compile, so it has one signature, and pointers for arrays.
"""
