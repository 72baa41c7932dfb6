`define TWICE(a) `TWICE(a a)
module m (input a, output y);
`TWICE(a)
endmodule
