"""What a released version promised: its public surface, and the files that it wrote."""
