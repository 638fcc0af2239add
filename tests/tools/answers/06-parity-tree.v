module parity(input [7:0] a, output odd);
  wire [3:0] four = a[7:4] ^ a[3:0];
  wire [1:0] two = four[3:2] ^ four[1:0];
  assign odd = two[1] ^ two[0];
endmodule
