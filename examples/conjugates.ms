# Two conjugate curves, whose only rational points are where they meet.
x, y
2^127-1
(x*y - 6)^2 + (x + y - 5)^2
