"""Many files at once: finding them, analysing them on every core, and the table of results."""
