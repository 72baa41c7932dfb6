// A small library for the tests. It has the cells of the sample s27_generic_cells.v, and one of each other kind.

module INVX1 (input A, output Y); not (Y, A); endmodule
module BUFXL (input A, output Y); buf (Y, A); endmodule
module AND2XL (input A, B, output Y); and (Y, A, B); endmodule
module OR2XL (input A, B, output Y); or (Y, A, B); endmodule
module NAND2XL (input A, B, output Y); nand (Y, A, B); endmodule
module NOR2XL (input A, B, output Y); nor (Y, A, B); endmodule
module XOR2XL (input A, B, output Y); xor (Y, A, B); endmodule
module AOI21XL (input A, B, C, output Y); assign Y = ~(A & B | C); endmodule
module MUX2XL (input A, B, S, output Y); mux_table (Y, A, B, S); endmodule
module HAXL (input A, B, output S, CO); xor (S, A, B); and (CO, A, B); endmodule
module TBUFXL (input A, OE, output Y); bufif1 (Y, A, OE); endmodule

module DFFXL (input D, CK, output Q); flip_flop_table (Q, D, CK, 1'b1); endmodule
module DFFRXL (input D, CK, RN, output Q); flip_flop_table (Q, D, CK, RN); endmodule
module SDFFXL (input D, SI, SE, CK, output Q, QN); SDFFRXL inner (D, SI, SE, CK, 1'b1, Q, QN); endmodule
module SDFFNXL (input D, SI, SE, CKN, output Q, QN); SDFFRXL inner (D, SI, SE, ~CKN, 1'b1, Q, QN); endmodule

module SDFFRXL (input D, SI, SE, CK, RN, output Q, QN);
  mux_table (next, D, SI, SE);
  flip_flop_table (Q, next, CK, RN);
  not (QN, Q);
endmodule

module LATCHXL (input D, G, output reg Q); always @* if (G) Q <= D; endmodule
module LATCHNXL (input D, GN, output reg Q); always @* if (!GN) Q <= D; endmodule

module CLKGATEXL (input CK, E, SE, output GCK);
  LATCHNXL hold (E | SE, CK, open);
  and (GCK, CK, open);
endmodule

primitive mux_table (y, a, b, s);
  output y;
  input a, b, s;
  table
    0 ? 0 : 0;
    1 ? 0 : 1;
    ? 0 1 : 0;
    ? 1 1 : 1;
    0 0 x : 0;
    1 1 x : 1;
  endtable
endprimitive

primitive flip_flop_table (q, d, clock, reset_n);
  output q;
  reg q;
  input d, clock, reset_n;
  table
    ? ? 0 : ? : 0;
    0 r 1 : ? : 0;
    1 r 1 : ? : 1;
    ? n 1 : ? : -;
    * ? 1 : ? : -;
    ? ? p : ? : -;
  endtable
endprimitive
