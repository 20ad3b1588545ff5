"""What a job comes to, as typed objects that the formulas, sheets and reports all read."""
