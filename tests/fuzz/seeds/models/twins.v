primitive flop (output reg q, input d, ck);
  table 0 r : ? : 0;  1 r : ? : 1;  ? f : ? : -;  * ? : ? : -; endtable
endprimitive
primitive alarm (output reg q = 0, input ck);
  table (bx) : ? : x;  (?b) : ? : -; endtable
endprimitive
primitive held (output reg q, input d, g, r);
  table ? ? 1 : ? : 0;  0 1 0 : ? : 0;  1 1 0 : ? : 1;  ? 0 0 : ? : -; endtable
endprimitive
module SDFFXL (input D, SI, SE, CK, output Q, QN);
  wire next = SE ? SI : D;
  alarm (bad, CK); flop (QN, ~next, CK); flop (state, next, CK); xor (Q, state, bad);
endmodule
module AND2XL (input A, B, output Y); and (Y, A, B); endmodule
module TBUFXL (input A, OE, output Y); bufif1 (Y, A, OE); endmodule
module LATCHXL (input D, G, output Q); held (Q, D, G, 1'b0); endmodule
module GATEXL (input CK, E, SE, output GCK); LATCHXL l (E | SE, ~CK, open); assign GCK = CK & open; endmodule
