"""Perceived speed (Elowsson et al. 2013): the pipeline, its features, its tempo and its models."""
