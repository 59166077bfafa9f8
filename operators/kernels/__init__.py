"""numba functions on plain arrays.

Importing a module of this package imports numba, so operators import them at the point of use.
"""
