"""The best mix, strength and timing of measures for a budget."""
