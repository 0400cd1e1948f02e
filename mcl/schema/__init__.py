"""Private. Every key of the study file, with its meaning: one module for each section."""
