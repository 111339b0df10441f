# A conic, homogeneous so that it is also a projective curve.
x, y, z
5
x^2 + y^2 = z^2
