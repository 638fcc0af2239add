//! Random netlists, with each verdict held against Icarus Verilog.
