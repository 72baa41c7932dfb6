primitive flop (output reg q, input d, ck);
  table 0 r : ? : 0;  1 r : ? : 1;  ? f : ? : -;  * ? : ? : -; endtable
endprimitive
primitive low_reset (output reg q, input d, gn, rn);
  table ? ? 0 : ? : 0;  0 0 1 : ? : 0;  1 0 1 : ? : 1;  ? 1 1 : ? : -; endtable
endprimitive
module TWIN (input CK, D, output Q, QN); not (dn, D); flop (Q, D, CK); flop (QN, dn, CK); endmodule
module LATCH (input GN, RN, D, output Q); low_reset (Q, D, GN, RN); endmodule
