"""Reading and writing tables: file formats, the layouts of ratings, and the names of clips."""
