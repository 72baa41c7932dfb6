// The design that the fuzzer's protocols are read for. Scan-enable follows tms a cycle later, once `mode` is set.
module m (input tck, mode_clk, tms, tdi, a, output so, so2);
  SDFFXL mode (.D(tms), .SI(1'b0), .SE(1'b0), .CK(mode_clk), .Q(on));
  SDFFXL state (.D(tms), .SI(1'b0), .SE(1'b0), .CK(tck), .QN(shifting));
  AND2XL u (.A(on), .B(shifting), .Y(se));
  SDFFXL r0 (.D(a), .SI(tdi), .SE(se), .CK(tck), .Q(q0));
  SDFFXL r1 (.D(q0), .SI(q0), .SE(se), .CK(tck), .Q(so));
  SDFFXL r2 (.D(so), .SI(tdi), .SE(se), .CK(tck), .Q(so2));
endmodule
