// Two clocks that cross, both edges, a gate that decides during the pulse, a lock-up latch and a bus.
module m (input clka, clkb, scan_en, scan_in, d, output scan_out, y);
  \$_DLATCH_P_ gate (.E(clka), .D(~(scan_en | b)), .Q(off));
  \$_DFF_N_ r0 (.C(clka | off), .D(scan_en ? scan_in : b ^ d), .Q(a));
  \$_DFF_P_ r1 (.C(clka), .D(scan_en ? a : scan_out), .Q(b));
  \$_DLATCH_N_ lock_up (.E(clka), .D(b), .Q(held));
  \$_DFF_P_ r2 (.C(clkb), .D(scan_en ? held : y), .Q(scan_out));
  bufif1 (y, d, a);
  bufif1 (y, b, scan_out);
endmodule
