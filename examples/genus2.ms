# A curve of genus 2.
x, y
1000003
y^2 = x^5 + 3*x^3 + 7*x + 11
