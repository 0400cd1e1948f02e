"""What finished results say: what drives them, what must be true, and which option is cheaper."""
