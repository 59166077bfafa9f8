"""The vocabulary of mirpy: a lazy graph, numba kernels and operators. Import `mirpy` instead."""
