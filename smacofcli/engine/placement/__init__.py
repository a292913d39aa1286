"""The best position of a point among anchors that stay where they are.

A fit on landmarks places its other objects with this, and `smacof place` its new ones. Here a
point is a row, (points, ndim), because each is a problem by itself.
"""
