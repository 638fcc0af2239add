//! Designs with named ports, the miter of two of them, and the answer in their terms.
