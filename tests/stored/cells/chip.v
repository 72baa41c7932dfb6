// A flip-flop with twin storage and a latch with a reset. Release 0.1.0 wrote the files beside this one.
module chip (input clk, gn, rn, a, b, output y, z);
  TWIN r0 (.CK(clk), .D(a), .Q(q0), .QN(n0));
  TWIN r1 (.CK(clk), .D(d1), .Q(q1), .QN(n1));
  LATCH l (.GN(gn), .RN(rn), .D(b), .Q(z));
  xor (d1, q0, b);
  nand (y, n0, q1, n1);
endmodule
