"""Pictures of results and of graphs. matplotlib is imported only when something is drawn."""
