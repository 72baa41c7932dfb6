patterns 2
masks
10 X
11 1
