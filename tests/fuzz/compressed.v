// The design that the fuzzer's protocols with a codec are read for. The last bit of si1 masks the chain of r2.
module m (input clk, codec_clk, update, se, si0, si1, a, output so0, so1);
  SDFFXL mask (.D(si1), .SI(1'b0), .SE(1'b0), .CK(codec_clk), .Q(next));
  SDFFXL hold (.D(shows), .SI(next), .SE(update), .CK(codec_clk), .Q(shows));
  SDFFXL r0 (.D(a), .SI(si0), .SE(se), .CK(clk), .Q(q0));
  SDFFXL r1 (.D(q2), .SI(q0), .SE(se), .CK(clk), .Q(q1));
  SDFFXL r2 (.D(q3), .SI(si0 ^ si1), .SE(se), .CK(clk), .Q(q2));
  SDFFXL r3 (.D(q1), .SI(si0), .SE(se), .CK(clk), .Q(q3));
  assign so0 = q1 ^ (q2 & shows), so1 = q1 ^ q3;
endmodule
