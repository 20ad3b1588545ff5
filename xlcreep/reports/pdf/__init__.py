"""A report typeset by typst, with figures by matplotlib. Only this package loads them."""
