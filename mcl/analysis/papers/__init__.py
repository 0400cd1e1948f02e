"""Private. The values that papers publish, beside those of the bundled studies."""
