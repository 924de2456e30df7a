"""From observations to a fitted model, its uncertainty, and a costed plan."""
