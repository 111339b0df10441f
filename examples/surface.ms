# A surface in 4-space over the Goldilocks field, without one of its curves.
x, y, z, w
2^64-2^32+1
x^2 + y^2 + z^2 + w^2 = 1,
x*y*z = w^3 + 5,
x != y
