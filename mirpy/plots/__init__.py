"""Pictures of whole analyses: the report of a recording, a fitted model, and the demo."""
