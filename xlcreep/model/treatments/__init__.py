"""What is done to soft ground: one module for each kind, behind the interface of `treatment`."""
