"""The files of models, outbreaks, lessons and tables, as objects of the core."""
