module m (input a, output [1:0] y);
  assign y = {a, !{0{a}}};
endmodule
