"""The colours of Okabe and Ito (2008), which colour-blind readers can tell apart, and the greys that go with them."""

BLUE, ORANGE, GREEN, RED, PURPLE, SKY = "#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9"
INK, SOFT, GREY, LIGHT, GRID, WHITE = "#1a1a1a", "#555555", "#767676", "#d4d4d4", "#e8e8e8", "#ffffff"
OUTER_BAND, INNER_BAND = "#cfe3f0", "#8fc1dd"  # tints of BLUE
PALETTE = (BLUE, ORANGE, GREEN, RED, PURPLE, SKY, INK)
