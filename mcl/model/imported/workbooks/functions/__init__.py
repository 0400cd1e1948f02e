"""Private. Excel's functions, each written once for constants and for numbers that vary."""
