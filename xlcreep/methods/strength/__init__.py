"""Whether the ground bears its loads: undrained strength, slip circles and safe lifts."""
