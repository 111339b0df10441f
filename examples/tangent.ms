# A parabola and a cubic that touch at the origin.
x, y
101
y = x^2,
y = x^3
