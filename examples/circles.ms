# A circle and a line over the rationals.
x, y
QQ
x^2 + y^2 = 1,
x + y = 7/5
