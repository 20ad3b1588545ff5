"""Tables of plate readings, in the forms that surveyors send, and the settings beside them."""
