patterns 2
clocks clk
1 11011 11010X
0,1 01110
0 01100
