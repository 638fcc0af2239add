module mux(input s, input a, input b, output y);
  assign y = a & ~s | b & s;
endmodule
