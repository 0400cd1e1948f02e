"""Private. The study file as a whole: its top level, its JSON Schema and its reference page."""
