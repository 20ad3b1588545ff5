"""From a ground investigation to the layers of a design, and where each number came from."""
