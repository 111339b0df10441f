# Two rounds of a toy cipher over GF(2^8): which keys send a to a + 1?
k, l
GF(256)
s := (a + k)^3,
(s + l)^3 + k = a + 1,
l = k^2 + 1
