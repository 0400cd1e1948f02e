"""Private. One description of a chart, drawn in two ways: as SVG for the page, and on matplotlib axes."""
