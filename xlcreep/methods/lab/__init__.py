"""From a ground investigation and its oedometer tests to soil parameters."""
