// Receives a start bit, four data bits and a stop bit. Synthesis makes the state one-hot.
module serial (
    input clk,
    input rst_n,
    input line,
    output reg [3:0] data,
    output valid,
    output error
);
  localparam IDLE = 0, DATA = 1, STOP = 2, DONE = 3, FAULT = 4;
  (* fsm_encoding = "auto" *) reg [2:0] state;
  reg [1:0] count;

  always @(posedge clk or negedge rst_n)
    if (!rst_n) state <= IDLE;
    else
      case (state)
        IDLE: if (!line) state <= DATA;
        DATA: if (count == 3) state <= STOP;
        STOP: if (line) state <= DONE; else state <= FAULT;
        DONE: state <= IDLE;
        FAULT: if (line) state <= IDLE;
      endcase

  always @(posedge clk or negedge rst_n)
    if (!rst_n) {count, data} <= 0;
    else if (state == DATA) {count, data} <= {count + 2'd1, line, data[3:1]};

  assign valid = state == DONE;
  assign error = state == FAULT;
endmodule
