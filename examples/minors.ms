# The adjacent 2x2 minors of a 2x3 matrix.
a, b, c, d, e, f
32003
a*e - b*d,
b*f - c*e
