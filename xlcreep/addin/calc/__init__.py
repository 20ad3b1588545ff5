"""Live formulas in LibreOffice Calc, through the same wrappers and Calls.bas as Excel gets."""
