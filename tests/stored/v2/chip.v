// Two clocks that exchange data. The second rests at 1, behind an OR.
module chip (input clka, clkb, se, sia, sib, d, output soa, sob);
  SDFFXL a (.D(d ^ sob), .SI(sia), .SE(se), .CK(clka), .Q(soa));
  SDFFXL b (.D(~soa), .SI(sib), .SE(se), .CK(clkb | ~(se | d)), .Q(sob));
endmodule
