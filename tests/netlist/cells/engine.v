// A small signal engine for the tests: a bank of registers, an accumulator, a checksum and a delay line.
module engine (input clk, input rst_n, input [15:0] data, input [3:0] address, input [1:0] op, input write,
               output [15:0] result, output [31:0] checksum, output [7:0] delayed);
  reg [255:0] bank;
  reg [15:0] total;
  reg [31:0] crc;
  reg [207:0] line;
  wire [15:0] operand = bank[16 * address +: 16];
  integer i;

  always @(posedge clk or negedge rst_n)
    if (!rst_n) begin
      bank <= 0;
      total <= 0;
      crc <= 0;
      line <= 0;
    end else begin
      for (i = 0; i < 16; i = i + 1)
        if (write && address == i) bank[16 * i +: 16] <= data;
      case (op)
        0: total <= total + operand;
        1: total <= total - data;
        2: total <= total ^ operand;
        3: total <= operand[3:0] * data[3:0];
      endcase
      crc <= {crc[30:0], 1'b0} ^ (crc[31] ? 32'h04c11db7 : 0) ^ {total, operand};
      line <= {line[199:0], total[7:0] ^ line[207:200]} ^ {26{op[0] ? data[7:0] : 8'h00}};
    end

  assign result = total;
  assign checksum = crc;
  assign delayed = line[207:200];
endmodule
