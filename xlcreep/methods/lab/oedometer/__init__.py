"""From oedometer tests to the parameters of a design."""
